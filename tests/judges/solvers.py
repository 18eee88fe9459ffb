"""Other solvers give the same answers on the exported instances."""

import random
import re

import pycosat
from tool import InFolder, example, formula, result, run


def numbers(text, start):
    return [int(word) for word in re.search(rf"^{start} (.*) 0$", text, re.MULTILINE)[1].split()]


def qdimacs_of(qcir):
    """The plain Tseitin form of a circuit with one existential and one universal block."""
    blocks = [(kind[0].replace("f", "a"), body.replace(",", "")) for kind, body in re.findall(r"^(exists|forall)\((.*)\)$", qcir, re.MULTILINE)]
    clauses, gates = [[int(re.search(r"^output\((.*)\)$", qcir, re.MULTILINE)[1])]], []
    for gate, kind, body in re.findall(r"^(\d+) = (and|or)\((.*)\)$", qcir, re.MULTILINE):
        sign, operands = (1 if kind == "and" else -1), [int(word) for word in body.split(",") if word]
        clauses += [[-sign * int(gate), sign * lit] for lit in operands] + [[sign * int(gate)] + [-sign * lit for lit in operands]]
        gates.append(gate)
    prefix = "".join(f"{kind} {body} 0\n" for kind, body in blocks + [("e", " ".join(gates))] if body)
    return f"p cnf {max(map(int, re.findall('[0-9]+', qcir)))} {len(clauses)}\n{prefix}" + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)


class Solvers(InFolder):
    def problems(self):
        rng = random.Random(6)
        yield [example("round_robin"), "-k1", "-n1"]
        yield [example("round_robin"), "-k1", "-n2"]
        yield [example("watchdog"), "-k2", "-n2"]
        for _ in range(25):
            semantics = rng.choice(["moore", "mealy"])
            yield ["-f", formula(rng, ["a", "x"], 3), "--ins=a", "--outs=x", "--semantics", semantics, "-k", rng.randint(1, 2), "-n", rng.randint(1, 2)]

    def test_depqbf_gives_the_same_verdict(self):
        verdicts = []
        for problem in self.problems():
            verdicts.append(result("synth", *problem)["verdict"])
            for text in (run("export", "qdimacs", *problem), qdimacs_of(run("export", "qcir", *problem))):
                (self.folder / "formula").write_text(text)
                self.tool("depqbf", "formula", codes=[10 if verdicts[-1] == "realizable" else 20])
            for solver in ("depqbf --qdo", "depqbf"):
                self.assertEqual(result("synth", *problem, "--engine=qbf", "--qbf-solver", solver)["verdict"], verdicts[-1], problem)
        self.assertGreater(min(map(verdicts.count, ("realizable", "unrealizable"))), 5)

    def test_the_projected_count_of_a_fixed_machine_is_checks_count(self):
        rng = random.Random(7)
        for name, inputs, outputs, k, n in [("round_robin", ["w"], ["g1", "g2"], 4, 2), ("greedy_arbiter", ["r_0", "r_1"], ["g_0", "g_1"], 2, 2), ("watchdog", ["r"], ["g"], 3, 3)]:
            text = run("export", "maxcount", example(name), "-k", k, "-n", n)
            clauses = [[int(word) for word in line.split()[:-1]] for line in text.splitlines() if line[0] not in "cp"]
            unnamed = [line for line in text.splitlines() if not line.startswith("c var ")]
            self.assertEqual([line[:5] for line in unnamed[:3]], ["c max", "c ind", "p cnf"])
            maximized, counted = numbers(text, "c max"), numbers(text, "c ind")
            self.assertEqual(len(counted), 2 * k * len(inputs))
            for _ in range(4):
                targets = [[rng.randrange(n) for _ in range(2 ** len(inputs))] for _ in range(n)]
                labels = [[at == chosen for at in range(len(outputs))] for chosen in (rng.randrange(len(outputs) + 1) for _ in range(n))]
                values = [target == to for row in targets for target in row for to in range(n)] + [value for row in labels for value in row]
                fixed, count = clauses + [[v if value else -v] for v, value in zip(maximized, values, strict=True)], 0
                while (model := pycosat.solve(fixed)) != "UNSAT":
                    fixed.append([-model[v - 1] for v in counted])
                    count += 1
                body = ""
                for state in range(n):
                    body += f" State: {state}"
                    for letter, to in enumerate(targets[state]):
                        literals = [letter >> at & 1 for at in range(len(inputs))] + labels[state]
                        body += " [" + "&".join(("" if value else "!") + str(at) for at, value in enumerate(literals)) + f"] {to}"
                names = " ".join(f'"{name}"' for name in inputs + outputs)
                hoa = f"HOA: v1 Start: 0 AP: {len(inputs + outputs)} {names} Acceptance: 0 t --BODY-- {body} --END--"
                self.assertEqual(result("check", example(name), "-k", k, "--machine=-", stdin=hoa)["satisfied"], str(count))
