#!/usr/bin/env python3
"""Runs the scripts of this folder on small states. QGT names the binary."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from runs import BUILT, ROOT, read_suite

QGT = os.environ.get("QGT", BUILT)


def run(script: str, *arguments: object) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, str(Path(__file__).with_name(script)), *map(str, arguments), "--qgt", QGT]
    return subprocess.run(command, capture_output=True, text=True, check=False)


class Scripts(unittest.TestCase):
    def suite(self, text: str) -> Path:
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "suite.tsv")
        path.write_text(text, encoding="utf-8")
        return path

    def test_the_halves_are_large_and_share_no_state(self) -> None:
        halves = [set(read_suite(ROOT / f"instances/search/{half}.tsv")) for half in ("tuning", "reporting")]
        self.assertGreaterEqual(len(halves[0] | halves[1]), 100)
        self.assertFalse(halves[0] & halves[1])

    def test_a_drawn_state_is_solved(self) -> None:
        suite = self.suite(run("draw.py", "loose", "--count", 1, "--seed", 2).stdout)
        self.assertRegex(run("compare.py", suite).stdout, r"\| Defaults .* \| 0 \|\n")

    def test_every_mechanism_is_switched_off_in_turn(self) -> None:
        table = run("compare.py", self.suite("11:11 5 solvable\n"), "--ablate", "--against", QGT).stdout
        for contender in ("`annealing=off`", "`scaling=off`", QGT):
            self.assertIn(f"| {contender} |", table)

    def test_a_wrong_verdict_and_a_bad_row_end_the_run(self) -> None:
        for text, complaint in [("12:12 5 solvable", "the suite says otherwise"), ("\n12:12 5", "line 2")]:
            ran = run("compare.py", self.suite(text))
            self.assertEqual(ran.returncode, 1)
            self.assertIn(complaint, ran.stderr)

    def test_tuning_ends_in_settings_that_qgt_takes(self) -> None:
        suite = self.suite("11:11 5 solvable\n12:12 5 unsolvable\n")
        settings = run("tune.py", suite, "--generations", 2, "--batch", 1).stdout.strip()
        self.assertIn("annealing-moves=", settings)
        self.assertEqual(run("compare.py", suite, "--vary", settings).returncode, 0)


if __name__ == "__main__":
    unittest.main()
