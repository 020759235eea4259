"""Tests of the Coq scripts: assumptions, the tools that they use, and theorems from linked files.

python scripts/test_coq_scripts.py
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).absolute().parent.parent

# A(2) = 3. The second file rests on the first, and each has a step that the theorem does not need.
LEMMAS = """\
qgt-certificate 1
1 yes 1 2:1 slots 0
2 no 1 3:1 stars
3 no 1 2:2 mass
4 no 5 33:1 stars
claim 2
end 5
"""
CLIQUES = """\
qgt-certificate 2
1 yes 1 2:1 given
2 no 1 3:1 given
3 no 1 2:2 given
4 no 5 33:1 given
5 yes 0 K2 edge
6 yes 2 K3 test 2 5 1 5
7 no 2 K4 induction 2 3
claim 7
end 8
"""


class Checkout(unittest.TestCase):
    """Each test has a copy of the scripts, the proofs and their build, in a path with a space."""

    @classmethod
    def setUpClass(cls) -> None:
        targets = [
            "checker/Check.assumptions",
            "extracted/verify",
            "extracted/pack_threshold",
            "kernel/Link.vo",
        ]
        subprocess.run([ROOT / "scripts/build-proofs.sh", *targets], check=True)

    def setUp(self) -> None:
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory())) / "a copy"
        for folder in ("scripts", "proofs", "target/proofs"):
            shutil.copytree(ROOT / folder, self.home / folder, ignore=shutil.ignore_patterns("certs", "data"))
        (self.home / "certs").mkdir()
        self.write("certs/lemmas.cert", LEMMAS)
        self.write("certs/cliques.cert", CLIQUES)

    def write(self, name: str, text: str) -> None:
        (self.home / name).write_text(text, encoding="utf-8")

    def script(self, line: str, **variables: str) -> subprocess.CompletedProcess[str]:
        name, *arguments = line.split()
        command, environment = [self.home / "scripts" / name, *arguments], os.environ | variables
        return subprocess.run(
            command, cwd=self.home, env=environment, capture_output=True, text=True, check=False
        )

    def test_a_checker_with_an_axiom_gives_and_records_no_verdict(self) -> None:
        # Coq prints the second axiom exactly as it would print the one of its library.
        axioms = "Module Uint63. Axiom anything : False. Axiom add_spec : False. End Uint63.\n"
        source = (self.home / "proofs/checker/Check.v").read_text(encoding="utf-8")
        before, theorem = source.split("Theorem check_sound")
        theorem = theorem.replace("Proof.", "Proof. pose proof Uint63.anything. pose proof Uint63.add_spec.")
        self.write("proofs/checker/Check.v", f"{before}{axioms}Theorem check_sound{theorem}")
        run = self.script("coq-verify.sh --record certs", JOBS="1")
        self.assertEqual((run.returncode, run.stdout), (2, ""), run.stderr)
        named = re.search(r"not among Coq's primitive integers and arrays: (.*)", run.stderr)[1].split()
        self.assertEqual(
            sorted(named), [f"Qgt.checker.Check.Uint63.{name}" for name in ("add_spec", "anything")]
        )
        self.assertFalse((self.home / "certs/CHECKERS.txt").exists())

    def test_a_theorem_that_is_admitted_or_unguarded_fails_the_check(self) -> None:
        self.write(
            "proofs/theorems/Forged.v",
            "Theorem admitted : False. Admitted.\n"
            "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking.\n"
            "Theorem unguarded : False. exact (loop 0). Qed.\n",
        )
        run = self.script("build-proofs.sh theorems/Forged.assumptions")
        self.assertNotEqual(run.returncode, 0)
        self.assertIn("Qgt.theorems.Forged.admitted", run.stderr)
        self.assertIn("Qgt.theorems.Forged.loop", run.stderr)

    def test_recording_needs_only_the_tools_of_macos(self) -> None:
        (self.home / "bin").mkdir()
        common = "awk bash cat cmp cp cut dirname find getconf grep ln mkdir mktemp perl rm shasum sort"
        for tool in f"{common} make zstd coqc coqdep rocq ocamlopt".split():
            if found := shutil.which(tool):
                (self.home / "bin" / tool).symlink_to(found)
        self.write("old-bash", "enable -n mapfile readarray 2>/dev/null\n")
        self.write("outside.cert", LEMMAS)
        variables = {"PATH": str(self.home / "bin"), "BASH_ENV": str(self.home / "old-bash")}
        run = self.script("coq-verify.sh --record certs certs/../outside.cert", **variables)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("outside.cert is not recorded", run.stderr)
        sums = {"cliques": CLIQUES, "lemmas": LEMMAS}
        lines = [f"{hashlib.sha256(sums[n].encode()).hexdigest()}  {n}.cert  coq-extracted" for n in sums]
        self.assertEqual((self.home / "certs/CHECKERS.txt").read_text().splitlines()[1:], lines)

    def test_a_threshold_fails_on_a_false_step_and_resumes_once_that_is_mended(self) -> None:
        self.write("forged.cert", LEMMAS.replace("2:2 mass", "2:1 mass"))
        failed = self.script("prove-threshold.sh 2 3 certs/cliques.cert forged.cert", JOBS="1")
        self.assertEqual((failed.returncode, failed.stdout), (1, ""))
        self.assertRegex(failed.stderr, r"(?s)has checked piece_cliques.*piece_forged.*Error")

        run = self.script("prove-threshold.sh 2 3 certs")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertRegex(run.stdout, r"threshold_2\s+: threshold 2 3\n")
        self.assertIn("lemmas.cert: 3 of 5 records make a piece", run.stderr)
        self.assertIn("cliques.cert: 6 of 8 records make a piece", run.stderr)
        self.assertEqual(re.findall(r"has checked piece_([a-z]+)", run.stderr), ["lemmas"])

    def test_a_file_with_many_hints_is_checked_in_several_pieces(self) -> None:
        shutil.copy(ROOT / "certs/threshold-9.cert.zst", self.home)
        run = self.script("prove-threshold.sh 9 112 threshold-9.cert.zst", PIECE_HINTS="0")
        self.assertRegex(run.stdout, r"threshold_9\s+: threshold 9 112\n", run.stderr)
        self.assertEqual(len(re.findall(r"has checked piece_threshold_9", run.stderr)), 2)

    def test_a_threshold_that_the_files_do_not_offer_is_refused(self) -> None:
        for arguments, code, reason in [
            ("2 3 certs/cliques.cert", 1, "a given of it is not discharged"),
            ("2 4 certs", 1, "No complete file offers that K4 is solvable in 2 tests"),
            ("2 2 certs", 1, "No complete file offers that K3 is not solvable in 2 tests"),
            ("2 three certs", 2, "usage"),
        ]:
            with self.subTest(arguments):
                run = self.script(f"prove-threshold.sh {arguments}")
                self.assertEqual((run.returncode, run.stdout), (code, ""))
                self.assertIn(reason, run.stderr)


if __name__ == "__main__":
    unittest.main()
