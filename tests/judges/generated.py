"""Generated code under each language's own tools, beside the circuit of the same machine."""

import csv
import os
import random
import re
import runpy
import sys
from pathlib import Path

from tool import ROOT, InFolder, example, result, rows, run

SHARED = Path(os.environ.get("RIATA_SHARED", ROOT.parent / "shared"))
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"]
SANITIZED = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
FORMATS = {"c": "c", "python": "py", "rust": "rs", "systemverilog": "sv"}

TYPED = """spec Hoist
type Motion = {STOP, UP, DOWN};
env boolean[3] call; env Int(-1..1) floor; env {NORMAL, FIRE, SERVICE} mode; env Int(5..7)[2][2] load;
sys Motion motor; sys Motion[2] arrow; sys Int(-3..9) shown; sys boolean[3] lamp; sys Int(4..4) fixed;
asm G motor = STOP -> next(floor) = floor;
gar alw shown = floor + load[1][0];
gar alw mode = FIRE -> motor != UP;
gar G next(arrow[0]) = motor & next(arrow[1]) = arrow[0];
gar G forall i in Int(0..2). next(lamp[i]) = (call[i] | lamp[i] & floor != i - 1);
gar GF mode != NORMAL | !call[2] | floor = 1 | motor = UP;
"""
SMALL = """spec Kiln env Int(0..200) heat; env {OFF, LOW, HIGH} dial; sys {IDLE, WARM, FULL} burner; sys Int(100000..4000000000) rate;
gar alw dial = OFF | heat > 180 <-> burner = IDLE; gar G burner = IDLE -> next(burner) != FULL; gar alw dial = HIGH -> rate = 3000000000;
"""
HOSTILE = ["-f", r"""G ("int" <-> X "*/ x ??/") & G ("self" <-> Y "state") & G ("a b" | "a_b" -> "out") & G ("clk" <-> "größe\\")""",
           "--ins", r"""int,state,"a b",a_b,clk"""]  # fmt: skip
CASES = [
    ["build", ROOT / "examples" / "washer.spectra"],
    ["build", example("stair_light"), "-pn=300"],
    ["build", example("compressor"), "-pn=40", "--monitor"],
    ["build", "typed.spectra"],
    ["build", "small.spectra", "--rest", "burner=WARM"],
    ["build", ROOT / "tests" / "data" / "cases" / "enum_range.tlsf", "--soft", "#1"],
    ["build", *HOSTILE],
    ["approx", example("greedy_arbiter"), "-k2", "-n3", "--threads=1"],
    ["synth", "-f", "G x", "--ins=", "--unbounded"],
]


class Languages(InFolder):
    def emit(self, case, format, *flags):
        self.tool(os.environ["RIATA"], *case, "--format", format, "-o", f"unit.{FORMATS[format]}", "--name", "unit", "--testbench", *flags)

    def passes(self, *command):
        self.assertIn("PASS", self.tool(*command).stdout)

    def test_each_language_is_clean_and_replays_the_machines_runs(self):
        (self.folder / "typed.spectra").write_text(TYPED)
        (self.folder / "small.spectra").write_text(SMALL)
        for case in CASES:
            with self.subTest(case=case):
                for format in FORMATS:
                    self.emit(case, format, "--steps", 5000)
                self.tool("clang", *STRICT, "-fsyntax-only", "unit.c", "unit_test.c")
                self.tool("gcc", *STRICT, *SANITIZED, "-O1", "unit.c", "unit_test.c", "-o", "c")
                self.passes("./c")
                self.tool("mypy", "--strict", "unit.py")
                self.passes(sys.executable, "unit_test.py")
                self.tool("clippy-driver", "--edition=2021", "--crate-type=lib", "--emit=metadata", "-Dwarnings", "unit.rs")
                self.tool("rustc", "--edition=2021", "-Dwarnings", "unit_test.rs", "-o", "rust")
                self.passes("./rust")
                self.tool("verilator", "--lint-only", "-Wall", "unit.sv")
                self.tool("yosys", "-q", "-p", "read_verilog -sv unit.sv; synth -top unit; check -assert; select -assert-none t:*LATCH*")
                self.tool("iverilog", "-g2012", "-o", "sv", "unit_test.sv", "unit.sv")
                self.passes("vvp", "-n", "sv")

    def test_a_testbench_fails_on_other_code(self):
        self.emit(CASES[0], "c")
        text = (self.folder / "unit.c").read_text()
        (self.folder / "unit.c").write_text(text[: text.rindex("}")] + "out->heater = false; }")
        self.tool("gcc", "unit.c", "unit_test.c", "-o", "c")
        self.assertIn("FAIL: heater is wrong", self.tool("./c", codes=[1]).stdout)

    def test_python_agrees_with_simulate_on_a_recording(self):
        spec, rng = ROOT / "examples" / "railway.spectra", random.Random(3)
        for name in ("unit.py", "unit.aag"):
            run("build", spec, "-o", self.folder / name)
        module = runpy.run_path(str(self.folder / "unit.py"))
        steps = [{name: rng.random() < 0.4 for name in sorted(module["INPUTS"])} for _ in range(20_000)]
        with open(self.folder / "in.csv", "w") as file:
            csv.writer(file).writerows([list(steps[0]), *(map(int, step.values()) for step in steps)])
        run("simulate", spec, "-m", self.folder / "unit.aag", "--inputs", self.folder / "in.csv", "--vcd", self.folder / "run.vcd")
        head, _, changes = (self.folder / "run.vcd").read_text().partition("$enddefinitions")
        names, now, waves = dict(re.findall(r"\$var \w+ 1 (\S+) (\w+)", head)), {}, []
        for moment in changes.split("\n#")[1:]:
            now |= {names[line[1:]]: line[0] == "1" for line in moment.splitlines()[1:] if line[1:] in names}
            waves += [dict(now)] if now["clk"] else []
        controller = module["Controller"]()
        for at, step in enumerate(steps):
            outputs = controller.step(**step)
            self.assertEqual(outputs, {name: waves[at][name] for name in outputs}, at)

    def test_a_number_outside_its_range_counts_as_the_nearest_within(self):
        (self.folder / "a.spectra").write_text("spec A env Int(2..6) n; env {P, Q, R} e; sys Int(2..6) m; sys boolean r; gar alw m = n & (r <-> e = R);")
        for format in ("c", "python"):
            self.emit(["build", "a.spectra"], format)
        (self.folder / "main.c").write_text("""#include "unit.h"
            int main(void) { unit_state s; unit_outputs a, b; unit_inputs low = {0, unit_e_P}, high = {200, (unit_e)3};
            unit_init(&s); unit_step(&s, &low, &a); unit_step(&s, &high, &b); return !(a.m == 2 && !a.r && b.m == 6 && b.r); }""")
        self.tool("gcc", *SANITIZED, "unit.c", "main.c", "-o", "c")
        self.tool("./c")
        controller = runpy.run_path(str(self.folder / "unit.py"))["Controller"]()
        self.assertEqual([controller.step(n=n, e="P")["m"] for n in (-5, 99)], [2, 6])
        self.assertRaises(ValueError, controller.step, n=2, e="S")
        self.assertRaises(TypeError, controller.step, n=2)


class Plants(InFolder):
    def test_controllers_do_their_job_and_nothing_else(self):
        for name in ("washer.spectra", "railway.spectra", "battery.tlsf"):
            built = result("build", ROOT / "examples" / name, "--timeout", 10)
            self.assertTrue(all(built["qualities"].values()), name)
            (self.folder / "unit.aag").write_text(built["machine"])
            self.tool(sys.executable, SHARED / "tools" / "closed_loop.py", name.split(".")[0], "unit.aag")

    def test_spectras_own_games_show_no_fault(self):
        play = runpy.run_path(str(SHARED / "tools" / "play.py"))
        sample = [row for name in ("spectra", "spectra_random") for row in rows(SHARED / "answers" / f"{name}.jsonl") if row.get("game")][::9]
        for row in sample:
            (self.folder / "a.spectra").write_text(row.get("text", ""))
            run("build", SHARED / row["spec"] if "spec" in row else self.folder / "a.spectra", "-o", self.folder / "unit.py")
            make = runpy.run_path(str(self.folder / "unit.py"))["Controller"]
            self.assertIsNone(play["play"](play["Game"](SHARED / row["game"]), lambda make=make: make().step, 500), row)
