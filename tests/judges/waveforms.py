"""What Icarus Verilog and Verilator record of the generated Verilog is read back as the steps that they ran."""

import random

from tool import InFolder, example, result, run

INPUTS = ["high", "low", "methane", "stop"]
STEPS = 300

# The inputs come from flip-flops, so they change at the very edge that samples them.
BENCH = """
`timescale 1ns/1ps
module bench;
  reg clk = 0, rst = 0, high, low, methane, stop;
  reg [4:0] script [0:{last}];
  wire pump, alarm;
  real level = 0.5;
  integer step = 0;
  controller dut (.clk(clk), .rst(rst), .high(high), .low(low), .methane(methane), .stop(stop), .pump(pump), .alarm(alarm));
  always #5 clk = !clk;
  initial begin
    $readmemb("script.txt", script);
    $dumpfile("{file}");
    $dumpvars(0, bench);
  end
  always @(posedge clk) begin
    if (step > 3) $display("step %b%b%b%b%b", high, low, methane, stop, pump);
    if (step <= {last}) {{rst, high, low, methane, stop}} <= script[step];
    level <= level + 0.25;
    step <= step + 1;
  end
  always @(negedge clk) if (step > {last} + 1) $finish;
endmodule
"""


class Waveforms(InFolder):
    def setUp(self):
        super().setUp()
        rng = random.Random(23)
        self.script = ["0" + format(rng.getrandbits(4), "04b") for _ in range(STEPS)]
        # The reset comes only after some edges.
        (self.folder / "script.txt").write_text("\n".join(["01111", "01010", "10000", *self.script, ""]))
        for name in ("pump.v", "pump.aag"):
            run("approx", example("mine_pump"), "--unbounded", "--threads=1", "-o", self.folder / name)

    def write_bench(self, file):
        (self.folder / "bench.v").write_text(BENCH.format(file=file, last=STEPS + 2))

    def replay(self, file, *flags):
        """The result, and the run that it is about as Riata writes that."""
        arguments = ["--machine", self.folder / "pump.aag", "--inputs", self.folder / file, "--vcd", self.folder / "run.vcd"]
        return result("simulate", example("mine_pump"), *arguments, *flags), (self.folder / "run.vcd").read_text()

    def assert_replays(self, file, printed):
        steps = [line.split()[1] for line in printed.splitlines() if line.startswith("step ")]
        self.assertEqual([step[:4] for step in steps], [step[1:] for step in self.script])
        (self.folder / "steps.csv").write_text("\n".join([",".join(INPUTS), *(",".join(step[:4]) for step in steps)]))
        found, waves = self.replay(file, "--reset=rst")
        self.assertEqual(waves, self.replay("steps.csv")[1])
        self.assertEqual([found["steps"], found["high"]["pump"]], [STEPS, sum(step[4] == "1" for step in steps)])

    def test_icarus(self):
        for file, flags in (("bench.vcd", []), ("bench.fst", ["-fst"])):
            self.write_bench(file)
            self.tool("iverilog", "-o", "bench", "bench.v", "pump.v")
            self.assert_replays(file, self.tool("vvp", "-n", "bench", *flags).stdout)

    def test_verilator(self):
        for file, flag in (("bench.vcd", "--trace"), ("bench.fst", "--trace-fst")):
            self.write_bench(file)
            quickly = ["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "-j", "2"]
            self.tool("verilator", "--binary", flag, "-Wno-fatal", *quickly, "--top-module", "bench", "--Mdir", flag[2:], "bench.v", "pump.v")
            self.assert_replays(file, self.tool(self.folder / flag[2:] / "Vbench").stdout)
