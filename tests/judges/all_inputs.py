"""Spot confirms verdicts, machines and counter-strategies on all inputs, and what a machine keeps."""

import json
import random
import re

import spot
from spot import buddy
from tool import RIATA, ROOT, InFolder, formula, result, rows

REQUIREMENTS = rows(ROOT / "tests" / "data" / "requirements.jsonl")
# Each with the tunables that switch it off.
RIVALS = {"fitted-gr1": ["FITTED_TURN"], "search": ["SEARCH_TURN"], "few-inputs": ["FIXED_INPUT_GAMES", "TIED_INPUT_GAMES"], "few-guarantees": ["MOST_GUARANTEE_SETS"]}


def fairness(rng, names):
    p, q, r = (formula(rng, names, 0) for _ in range(3))
    return rng.choice([f"GF {p} -> GF {q}", f"GF {p}", f"FG ({p} | {q})", f"G ({p} -> X {q})", f"G ({p} -> F ({q} W {r}))", f"G ({p} | G {q} | F {r})"])


def conjunction(parts):
    return " & ".join(f"({part})" for part in parts) or "true"


def satisfies(machine, text):
    return not machine.intersects(spot.translate(spot.formula.Not(spot.formula(text))))


def is_realizable(text, inputs, outputs, moore):
    def delay(part):
        if part._is(spot.op_ap):
            return spot.formula.X(part) if part.ap_name() in inputs else part
        return part.map(delay)

    return spot.solve_game(spot.ltl_to_game(delay(spot.formula(text)) if moore else spot.formula(text), outputs))


def without_past(text):
    """The formula with a new proposition for each past operator, and the formulas that define those."""
    tokens, definitions = re.findall(r"<->|->|\[[\d:]+\]|\w+|\S", text)[::-1], []

    def named(start, step):
        name = f"past{len(definitions)}"
        definitions.append(f"({name} <-> ({start})) & G (X {name} <-> ({step.replace('@', name)}))")
        return name

    def before(part, steps):
        return before(named("false", part), steps - 1) if steps else part

    def since(hold, start):
        return named(start, f"X {start} | (X {hold} & @)")

    def once(part, window):
        return since("true", part) if window is None else "(" + " | ".join(before(part, at) for at in range(window[0], window[-1] + 1)) + ")"

    def operand():
        token = tokens.pop()
        if token == "(":
            return (binary(0), tokens.pop())[0]
        if token not in "!XFGYZOH":
            return token
        window = [int(end) for end in tokens.pop()[1:-1].split(":")] if tokens[-1][0] == "[" else [1] if token in "YZ" else None
        part = operand()
        return once(part, window) if token in "YO" else f"(!{once(f'(!{part})', window)})" if token in "ZH" else f"({token} {part})"

    def binary(level):
        levels = [("->", "<->"), ("|",), ("&",), ("S", "T")]
        if level == len(levels):
            return operand()
        left = binary(level + 1)
        if not tokens or tokens[-1] not in levels[level]:
            return left
        operator, right = tokens.pop(), binary(level)
        return since(left, right) if operator == "S" else f"(!{since(f'(!{left})', f'(!{right})')})" if operator == "T" else f"({left} {operator} {right})"

    return binary(0), definitions


class AllInputs(InFolder):
    def assert_plays(self, machine, reads, moves_first):
        """The machine answers every letter, and if it moves first its move does not depend on that letter."""
        read = buddy.bddtrue
        for name in reads:
            read &= buddy.bdd_ithvar(machine.register_ap(name))
        self.assertTrue(spot.is_deterministic(machine))
        for state in range(machine.num_states()):
            labels = buddy.bddfalse
            for edge in machine.out(state):
                labels |= edge.cond
            self.assertTrue(buddy.bdd_existcomp(labels, read) == buddy.bddtrue)
            self.assertTrue(not moves_first or buddy.bdd_exist(labels, read) == labels)

    def confirm(self, text, inputs, outputs, moore, *arguments, stdin=None):
        """Riata's verdict, once Spot has confirmed its witness."""
        found = result("synth", *arguments, "--unbounded", "--counter-strategy", self.folder / "counter.hoa", stdin=stdin)
        realizable = {"realizable": True, "unrealizable": False}[found["verdict"]]
        witness = spot.automaton(found["machine" if realizable else "counter_strategy"] + "\n")
        self.assert_plays(witness, inputs if realizable else outputs, moore == realizable)
        self.assertTrue(satisfies(witness, text if realizable else f"!({text})"), (text, arguments))
        return realizable

    def test_every_witness_on_the_requirements(self):
        for row in REQUIREMENTS:
            text = f"({conjunction(row['assumptions'])}) -> ({conjunction(row['guarantees'])})"
            realizable = self.confirm(text, row["ins"], row["outs"], row["semantics"] == "moore", "-", stdin=row["tlsf"])
            self.assertEqual(realizable, row["realizable"], text)

    def test_every_witness_with_past_operators(self):
        for row in rows(ROOT / "tests" / "data" / "past.jsonl"):
            found = result("synth", "-f", row["formula"], "--ins=a,b", "--outs=x,y", "--unbounded", "--counter-strategy", self.folder / "counter.hoa")
            self.assertEqual(found["verdict"] == "realizable", row["realizable"], row)
            witness = spot.automaton(found["machine" if row["realizable"] else "counter_strategy"] + "\n")
            self.assert_plays(witness, row["ins" if row["realizable"] else "outs"], not row["realizable"])
            text, definitions = without_past(row["formula"])
            for definition in definitions:
                witness = spot.product(witness, spot.translate(definition))
            self.assertFalse(witness.is_empty())
            self.assertTrue(satisfies(witness, text if row["realizable"] else f"!{text}"), row)

    def test_each_solver_alone(self):
        rng, verdicts = random.Random(5), []
        inputs, outputs = ["a", "b"], ["x", "y"]
        for case in range(200):
            text, moore = formula(rng, inputs + outputs, 4), case % 3 == 0
            problem = ["-f", text, "--ins=a,b", "--outs=x,y", "--semantics", "moore" if moore else "mealy"]
            verdicts.append(is_realizable(text, inputs, outputs, moore))
            for engine in ("explicit", "symbolic"):
                self.assertEqual(self.confirm(text, inputs, outputs, moore, *problem, "--engine", engine), verdicts[-1], (text, engine))
        self.assertGreater(min(verdicts.count(True), verdicts.count(False)), 40)

    def test_each_rival_alone(self):
        rng, answers = random.Random(7), dict.fromkeys(RIVALS, 0)
        inputs, outputs = ["a", "b", "c"], ["x", "y"]
        for case in range(150):
            assumed, promised = (conjunction(fairness(rng, inputs + outputs) for _ in range(rng.randint(least, 3))) for least in (1, 2))
            text, moore = f"({assumed}) -> ({promised})", case % 3 == 0
            problem = ["-f", text, "--ins=a,b,c", "--outs=x,y", "--semantics", "moore" if moore else "mealy"]
            expected = is_realizable(text, inputs, outputs, moore)
            for rival in RIVALS:
                others = [name for other, names in RIVALS.items() if other != rival for name in names]
                alone = [f"--tune={name}=0" for name in ("GR1_TURN", "GENERAL_TURN", "GAME_ALONE", "SECOND_MACHINE", *others)]
                found = json.loads(self.tool(RIATA, "synth", *problem, *alone, "--unbounded", "--realizability", "--json", codes=(0, 1, 3)).stdout)
                if found["answered_by"] == rival:
                    self.assertEqual(self.confirm(text, inputs, outputs, moore, *problem, *alone), expected, (text, rival))
                    answers[rival] += 1
        self.assertGreater(min(answers.values()), 10, answers)

    def test_automata(self):
        rng, verdicts = random.Random(6), []
        inputs, outputs = ["a", "b"], ["x", "y"]
        for case in range(80):
            text, moore = formula(rng, inputs + outputs, 3), case % 3 == 0
            automaton = spot.translate(text, "parity", "deterministic", "complete")
            for name in inputs + outputs:
                automaton.register_ap(name)
            (self.folder / "spec.hoa").write_text(automaton.to_str())
            problem = [self.folder / "spec.hoa", "--outs=x,y", "--semantics", "moore" if moore else "mealy"]
            verdicts.append(self.confirm(text, inputs, outputs, moore, *problem))
            self.assertEqual(verdicts[-1], is_realizable(text, inputs, outputs, moore), text)
        self.assertGreater(min(verdicts.count(True), verdicts.count(False)), 15)

    def test_kept_guarantees(self):
        for row in REQUIREMENTS:
            found = result("approx", "-", "-k", row["k"], stdin=row["tlsf"])
            machine = spot.automaton(found["machine"] + "\n")
            holds = {
                row["first_line"] + at: satisfies(machine, f"({conjunction(row['assumptions'])}) -> ({guarantee})")
                for at, guarantee in enumerate(row["guarantees"])
            }
            said = {part["line"]: key == "kept" for key in ("kept", "not_kept") for part in found[key] or []}
            self.assertEqual(said, holds, row["tlsf"])
