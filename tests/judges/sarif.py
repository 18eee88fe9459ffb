"""Reviews as SARIF, against the standard's schema."""

import json

import jsonschema
from tool import ROOT, InFolder, example, run

SCHEMA = json.loads((ROOT / "tests" / "data" / "sarif-2.1.0.schema.json").read_text())


class Sarif(InFolder):
    def test_logs_are_valid_and_point_at_the_text(self):
        odd = self.folder / "a b#{1}.spectra"
        odd.write_text("spec Odd\nenv boolean[2] r; // riata: allow unused\nsys boolean x;\ngar clash: alw x & !x;\n")
        for arguments in ([example("lift")], [example("battery")], [odd], ["-f", "G (a -> x | y)", "--ins=a"]):
            log = json.loads(run("review", *arguments, "--format", "sarif"))
            jsonschema.validate(log, SCHEMA)
            self.assertTrue(log["runs"][0]["results"])
        results = json.loads(run("review", odd, "--format=sarif"))["runs"][0]["results"]
        place = results[0]["locations"][0]["physicalLocation"]
        self.assertTrue(place["artifactLocation"]["uri"].endswith("/a%20b%23%7B1%7D.spectra"))
        self.assertEqual(place["region"], {"startLine": 4, "startColumn": 1, "endColumn": 23})
        self.assertEqual([(own["ruleId"], bool(own["suppressions"])) for own in results], [("conflict", False), ("unused", True), ("unused", True)])
