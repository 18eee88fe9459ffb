"""ltlsynt itself gives the same verdicts on the same arguments, and its machines pass `check`."""

import random

from tool import InFolder, formula, result


class Ltlsynt(InFolder):
    def test_verdicts_and_machines(self):
        rng, verdicts = random.Random(23), []
        (self.folder / "signals.part").write_text(".inputs i1 i2\n.outputs o1 o2\n")
        namings = [[], ["--inputs=i1,i2"], ["--outs=/^o/"], [f"--part-file={self.folder / 'signals.part'}"]]
        for case in range(120):
            # ltlsynt needs a signal of each kind.
            text = f"({formula(rng, ['i1', 'i2', 'o1', 'o2'], 4)}) & F (i1 | o1)"
            arguments = ["-f", text, *namings[case % 4], *(["--semantics=Moore"] if case % 5 == 0 else [])]
            theirs = self.tool("ltlsynt", *arguments, *(["--aiger"] if case % 3 == 0 else []), codes=(0, 1)).stdout
            verdicts.append(theirs.split()[0].lower())
            self.assertEqual(result("synth", *arguments, "--unbounded")["verdict"], verdicts[-1], arguments)
            if verdicts[-1] == "realizable" and case % 5:
                self.assertEqual(result("check", *arguments, "--unbounded", "--machine=-", stdin=theirs)["verdict"], "pass", arguments)
        self.assertGreater(min(verdicts.count("realizable"), verdicts.count("unrealizable")), 25)
