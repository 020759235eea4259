"""Tests of the extracted checker: a use and a forgery of each rule, links, and mutants beside qgt-verify.

QGT_VERIFY=target/debug/qgt-verify python scripts/test_coq_verify.py
QGT_MUTATIONS sets the number of mutants of each certificate.
"""

from __future__ import annotations

import itertools
import os
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).absolute().parent.parent
RUST = str(Path(os.environ["QGT_VERIFY"]).absolute())
MUTATIONS = int(os.environ.get("QGT_MUTATIONS", "400"))

# A proof with every rule on states and cliques. Each forgery below is one more record after these.
GENUINE = """\
1 yes 0 1:1 edge
2 yes 1 2:1 test 1:1 1 1 1
3 yes 0 K2 edge
4 yes 2 4:1,3:1,1:1^2 slots 0,1,2,3
5 yes 2 3:1,2:1,1:1^4 within 4
6 yes 2 2:2 blocks 2 2
7 yes 2 K3 test 2 1 2 3
8 yes 2 3:2 test 2:1 2 2 2
9 yes 2 2:1 within 7
10 yes 2 4:1 within 4
11 no 0 2:1 mass
12 no 1 3:1 stars
13 no 1 2:2 mass
14 no 1 K3 induction 11
15 no 2 K4 induction 13 14
16 no 2 K5 contains 15
17 no 0 K3 mass
limits 0 11
18 price 0 stars 0
19 price 1 split 21845*18 21845*18
20 price 1 stars 1
21 price 1 table 1:1=89478485,2:1=178956970,3:1=268435457
22 no 1 2:1^2 price 20
23 no 1 3:1 price 19
limits 1 12 13
24 price 2 split 8192*19+8192*21 16384*20+16384*19
25 no 2 4:2 cuts m20 p21 s24 n22
26 no 2 5:1 cuts
27 no 2 2:2^2 cuts n22 -/65536*21/- 30000*19/5536*20/30000*21
28 price 2 stars 0
29 no 2 3:3 cuts s24 n13
30 price 3 table 4:4=268435456,7:2=268435456,8:1=134217728
31 yes 64 1:1 slots 18446744073709551615
32 no 3 8:1^2 stars
claim 8
frontier 2 1 all 10 26 8 25 29
threshold 2 3 7 17 14 15
good 2 2:2 2 1:0 2 2 2 1:1 2 2 2
good 2 K3 1 2 1 2 3 14
good 1 1:1^2 2 0:0,1:0 1 1 1 0:0,1:1 1 1 1 m18 p18
""".splitlines()
NEXT = 33

# The rule that must be named, and the record. Steps get their number here.
FORGERIES = [
    ("edge", "yes 0 2:1 edge"),
    ("edge", "yes 0 K3 edge"),
    ("within", "yes 2 4:1^2 within 4"),
    ("within", "yes 2 4:1,3:1,1:1^3 within 4"),  # one unit too many
    ("within", "yes 1 3:2 within 8"),
    ("within", "yes 2 K4 within 7"),
    ("within", "yes 2 3:1 within 7"),
    ("within", "yes 1 3:1 within 12"),  # cites a `no` step
    ("test", "yes 1 3:1 test 0:0 1 1 1"),
    ("test", "yes 1 3:1 test 3:0 1 1 1"),
    ("test", "yes 1 3:1 test 3:1 1 1 1"),
    ("test", "yes 1 2:1 test 3:1 1 1 1"),  # not an option
    ("test", "yes 1 2:1^2 test 1:1 1 1 1"),  # an option is missing
    ("test", "yes 1 3:2 test 2:1 2 2 2"),
    ("test", "yes 0 2:1 test 1:1 1 1 1"),
    ("test", "yes 2 K4 test 2 3 2 3"),
    ("test", "yes 2 K3 test 4 3 2 3"),
    ("slots", "yes 3 4:1^2 slots 1,1"),
    ("slots", "yes 3 1:1 slots 8"),
    ("slots", "yes 1 2:2 slots 0"),
    ("slots", "yes 1 2:1^2 slots 0"),
    ("blocks", "yes 2 5:1 blocks 2 2"),
    ("blocks", "yes 1 2:2 blocks 2 2"),
    ("mass", "no 2 3:3 mass"),
    ("mass", "no 1 K3 mass"),
    ("stars", "no 2 4:1,3:1,1:1^2 stars"),
    ("price", "no 1 2:1,1:1 price 21"),
    ("price", "no 1 2:1 price 19"),
    ("price", "no 2 3:1 price 19"),  # a function of another level
    ("contains", "no 2 K3 contains 15"),
    ("contains", "no 2 3:1 contains 12"),
    ("contains", "no 2 3:2 contains 8"),  # cites a `yes` step
    ("cuts", "no 2 3:2 cuts m20 p21 s24 n22 -/65536*21/-"),
    ("cuts", "no 2 2:1^4 cuts m21 p21 s24 n12"),
    ("cuts", "no 2 4:2 cuts"),
    ("cuts", "no 2 3:2 cuts 65536*21/65536*21/65536*21"),  # too much weight
    ("cuts", "no 2 3:2 cuts m18"),
    ("cuts", "no 2 3:2 cuts p18"),
    ("cuts", "no 2 3:2 cuts s19"),
    ("cuts", "no 2 3:2 cuts n11"),
    ("cuts", "no 2 3:2 cuts n2"),
    ("cuts", "no 2 1:1 cuts"),
    ("induction", "no 2 K3 induction 11 14"),
    ("induction", "no 3 K5 induction 15 25 26"),
    ("stars", "price 2 stars 4"),
    ("table", "price 1 table 1:1=89478486"),  # three units
    ("table", "price 2 table 4:1=134217728,3:1=134217729"),
    ("table", "price 3 table 5:2=134217729"),
    ("table", "price 3 table 2:1=22369622"),  # twelve copies are solvable
    ("table", "price 4 table -"),
    ("split", "price 2 split 21846*19 21845*19"),
    ("split", "price 2 split - 65536*18"),
    ("split", "price 0 split - -"),
    ("limits", "limits 2 12"),
    ("limits", "limits 2 8"),
    ("limits", "limits 2 27"),
    ("frontier", "frontier 2 1 2 10 26 6 25"),
    ("frontier", "frontier 3 1 1 10 26"),
    ("threshold", "threshold 2 3 7 17 14 16"),
    ("good", "good 2 2:2 1 1:0 2 2 2"),  # a good test is left out
    ("good", "good 2 2:2 1 1:1 2 2 2 m21 p21 s24 n13"),
    ("good", "good 2 K3 0 14"),
    ("good", "good 1 K2 1 1 3 1 3"),
    ("good", "good 1 1:1^2 2 0:0,1:0 1 1 1 0:0,1:1 1 1 1 p18"),  # a bad test has no hint
    ("good", "good 2 K3 1 2 1 2 3"),
    ("good", "good 2 2:2 3 1:0 2 2 2 1:1 2 2 2 2:0 2 2 2"),  # a bad test is listed
    ("good", "good 2 2:2 3 0:0 6 2 2 1:0 2 2 2 1:1 2 2 2"),
    ("good", "good 2 K3 2 2 1 2 3 3 3 3 7"),
    ("good", "good 2 2:2 3 0:1 2 2 2 1:0 2 2 2 1:1 2 2 2"),  # not a leader
    ("good", "good 2 2:2 3 1:0 2 2 2 1:1 2 2 2 2:1 2 2 2"),
    ("good", "good 1 1:1^2 3 0:0,1:0 1 1 1 0:0,1:1 1 1 1 1:0,0:0 1 1 1 m18 p18"),
    ("good", "good 2 K3 2 1 3 2 1 2 1 2 3 14"),
    ("good", "good 2 2:2 2 1:1 2 2 2 1:0 2 2 2"),  # the wrong order, or a class twice
    ("good", "good 2 2:2 3 1:0 2 2 2 1:1 2 2 2 1:1 2 2 2"),
    ("good", "good 1 K2 2 2 3 3 3 1 3 1 3"),
    ("good", "good 2 K3 2 2 1 2 3 2 1 2 3 14"),
    ("good", "good 2 2:2 0 n11"),  # a hint that does not hold
    ("good", "good 2 2:2 0 65536*21/65536*21/65536*21"),
    ("good", "good 0 K3 0"),
    ("good", "good 2 - 0"),
]


def closed(records: list[str], version: int = 3) -> str:
    return "\n".join([f"qgt-certificate {version}", *records, f"end {len(records)}", ""])


def mutate(rng: random.Random, records: list[str]) -> list[str]:
    """Changes a number or a token of one record. Most changes are small, to land near the limits."""
    at = rng.randrange(len(records))
    record, kind = records[at], rng.randrange(10)
    if kind < 7:
        old = rng.choice(list(re.finditer(r"\d+", record))[1:] or [re.search(r"\d+", record)])
        n = int(old[0])
        new = str(
            rng.choice([n + 1, n + 1, max(n - 1, 0), max(n - 1, 0), n // 2, n + n // 8, rng.randrange(9)])
        )
    else:
        old = rng.choice(list(re.finditer(r"[^ ,+]+[ ,+]?", record)))
        new = ["", old[0] * 2, rng.choice(rng.choice(records).split()) + " "][kind - 7]
    return [*records[:at], record[: old.start()] + new + record[old.end() :], *records[at + 1 :]]


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, text: str) -> str:
        (self.home / name).write_text(text, encoding="utf-8")
        return name

    def run_in_home(self, *command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(command, cwd=self.home, capture_output=True, text=True, check=False)

    def coq(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return self.run_in_home(str(ROOT / "scripts/coq-verify.sh"), *arguments)

    def rust_accepts(self, name: str) -> bool:
        status = self.run_in_home(RUST, "--threads", "1", name).returncode
        self.assertIn(status, (0, 1))
        return status == 0

    def verdicts(self, names: list[str]) -> dict[str, str]:
        """What the extracted checker says of each file on its own: `accepted`, or `rejected: ...`."""
        run = self.coq("--apart", *names)
        found = dict(re.findall(r"^c (\S+): (accepted|rejected.*)$", run.stdout, re.MULTILINE))
        self.assertEqual(sorted(found), sorted(names), run.stderr)
        self.assertEqual(run.returncode, int(any(verdict != "accepted" for verdict in found.values())))
        return found


class Rules(Case):
    def test_every_rule_is_accepted_with_its_conclusions(self) -> None:
        run = self.coq(self.write("a.cert", closed(GENUINE)))
        said = ["3:2 is solvable in 2 tests", "n(2,1) = 4", "n(2,2) = 3", "n(2,m) has no cell from m = 3 on"]
        said += ["A(0) = 2", "A(1) = 2", "A(2) = 3"]
        said += ["2:2 has 2 classes of good first tests in 2 tests", "the class of 1:0", "the class of 1:1"]
        said += ["K3 has 1 class of good first tests in 2 tests", "the class of 2"]
        said += ["1:1,1:1 has 2 classes of good first tests in 1 tests"]
        said += ["the class of 0:0,1:0", "the class of 0:0,1:1", "accepted"]
        self.assertEqual(run.stdout.splitlines(), [*(f"c a.cert: {line}" for line in said), "s VERIFIED"])
        self.assertEqual(run.returncode, 0)
        self.assertTrue(self.rust_accepts("a.cert"))

    def test_a_forged_use_of_each_rule_is_rejected_by_the_proved_code(self) -> None:
        forged = {}
        for i, (rule, record) in enumerate(FORGERIES):
            last = f"{NEXT} {record}" if record.split()[0] in ("yes", "no", "price") else record
            forged[self.write(f"{i}.cert", closed([*GENUINE, last]))] = (rule, record)
        for name, verdict in self.verdicts(list(forged)).items():
            rule, record = forged[name]
            with self.subTest(record):
                self.assertEqual(verdict, f"rejected: line {len(GENUINE) + 2}: `{rule}` does not hold")
                self.assertFalse(self.rust_accepts(name))


Pairs = tuple[tuple[int, int], ...]


def leaders_in_two_tests(state: Pairs) -> list[Pairs]:
    """The least cut with a >= b on squares of each class of good cuts, by trying every cut and every move."""

    def is_good(cut: Pairs) -> bool:
        children = [[], [], []]
        for (n, m), (a, b) in zip(state, cut, strict=True):
            for j, edges in [(0, (n - a) * (m - b)), (1, a * (m - b)), (1, (n - a) * b), (2, a * b)]:
                children[j].append(edges)
        # One test settles at most three edges, and no three of one part.
        return all(sum(child) <= 3 and max(child) <= 2 for child in children)

    def leader(cut: Pairs) -> Pairs:
        both = [cut, [(n - a, m - b) for (n, m), (a, b) in zip(state, cut, strict=True)]]
        upright = [
            [max(o, o[::-1]) if n == m else o for (n, m), o in zip(state, c, strict=True)] for c in both
        ]
        orders = [o for o in itertools.permutations(range(len(state))) if tuple(state[i] for i in o) == state]
        return min(tuple(c[i] for i in order) for c in upright for order in orders)

    cuts = itertools.product(*(itertools.product(range(n + 1), range(m + 1)) for n, m in state))
    return sorted({leader(cut) for cut in cuts if is_good(cut)})


class GoodTests(Case):
    def test_only_the_list_of_a_brute_force_is_accepted(self) -> None:
        def written(pairs: Pairs) -> str:
            return ",".join(f"{a}:{b}" for a, b in pairs)

        def certificate(state: Pairs, leaders: list[Pairs]) -> str:
            groups = " ".join(f"{written(cut)} 1 1 1" for cut in leaders)
            steps = ["1 yes 1 2:1,1:1 slots 0,1", "2 no 1 3:1 stars", "3 price 1 stars 0"]
            return closed([*steps, f"good 2 {written(state)} {len(leaders)} {groups} m3 p3 n2"])

        expected, parts = {}, [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (4, 1)]
        for seed in range(40):
            rng = random.Random(seed)
            drawn = rng.choices(parts, weights=[5, 4, 3, 2, 1, 1], k=rng.randint(1, 4))
            state = tuple(sorted(drawn, key=drawn.index))
            leaders = leaders_in_two_tests(state)
            expected[self.write(f"{seed}.cert", certificate(state, leaders))] = "accepted"
            for i in range(len(leaders)):
                name = self.write(f"{seed}-{i}.cert", certificate(state, leaders[:i] + leaders[i + 1 :]))
                expected[name] = "rejected: line 5: `good` does not hold"
        self.assertEqual(self.verdicts(list(expected)), expected)
        self.assertGreater(len(expected), 150)
        self.assertEqual(self.run_in_home(RUST, *(f"{seed}.cert" for seed in range(40))).returncode, 0)


class Files(Case):
    def test_what_is_no_complete_proof_is_rejected_with_the_reason(self) -> None:
        good = closed(["1 yes 0 1:1 edge", "claim 1"], 1)
        cases = {
            "": "is empty",
            good.removesuffix("end 2\n"): "stops before its `end`",
            good.replace("end 2", "end 3"): "line 4: there are 2 records",
            good + "claim 1\n": "line 5: a record follows `end`",
            good.replace("certificate", "receipt"): "not a proof",
            good.replace("1:1", "G0-1"): "line 2: unsupported",
            good.replace("1:1", "1:2"): "n >= m >= 1",
            good.replace("1:1", f"{2**64 + 1}:1"): "is above",
            good.replace("edge", "within 1"): "not an earlier step",
            good.replace("edge", "given"): "`given` is not a rule here",
            closed(["good 1 K3 0"], 2): "`good` needs version 3, but this file is of version 2",
            closed(["good 1 K3 0"], 4): "the version 1, 2 or 3",
            closed(["good 1 K3"]): "a number of classes",
            closed(["good 1 K3 4000000000 2"]): "the line ends",
            closed(["good 1 2:2,1:1,2:2 0"]): "the copies of 2:2 are not adjacent",
            closed(["good 1 2:2 0", "limits 0"]): "already stated or used",
            closed(["1 yes 0 1:1 edge"]): "no conclusion",
            closed(["1 price 0 stars 0", "claim 1"]): "not a `yes` or `no` step",
        }
        reasons = {self.write(f"{i}.cert", text): reason for i, (text, reason) in enumerate(cases.items())}
        reasons["missing.cert"] = "cannot be read"
        (self.home / "cut.zst").write_bytes((ROOT / "certs/frontier-4.cert.zst").read_bytes()[:-2])
        reasons["cut.zst"] = "rejected"
        for name, verdict in self.verdicts(list(reasons)).items():
            self.assertIn(reasons[name], verdict)

    def test_marks_blanks_comments_and_leading_zeros_are_read(self) -> None:
        text = "\ufeffqgt-certificate 1\r\n# note\r\n\r\n 01\tyes 0  1:01 edge \r\n\ufeffclaim 1\r\nend 2"
        self.assertEqual(self.verdicts([self.write("a.cert", text)]), {"a.cert": "accepted"})

    def test_bad_usage_and_an_empty_folder_do_not_exit_0(self) -> None:
        self.assertEqual([self.coq(*words).returncode for words in ([], ["--help"], ["."])], [2, 2, 1])

    def test_a_given_needs_a_complete_file_that_implies_it(self) -> None:
        user = self.write("a.cert", closed(["1 no 1 4:1 given", "2 no 1 5:1 contains 1", "claim 2"], 2))
        lemma = self.write("b.cert", closed(["1 no 1 3:1 stars", "claim 1"]))
        weak = self.write("weak", closed(["1 no 1 5:1 stars", "claim 1"]))
        forged = self.write("forged", closed(["1 no 1 2:1 stars", "claim 1"]))
        circle = self.write("circle", closed(["1 no 1 5:1 given", "2 no 1 3:1 stars", "claim 2"], 2))
        self.assertEqual(self.coq(".").returncode, 0)
        for arguments in ([user], [user, weak], [forged, user], [user, circle], ["--apart", lemma, user]):
            run = self.coq(*arguments)
            self.assertEqual(run.returncode, 1, arguments)
            self.assertIn("c a.cert: rejected: line 2: no accepted file proves the given", run.stdout)
            self.assertNotIn("c a.cert: 5:1", run.stdout)


class Mutants(Case):
    def test_the_rust_verifier_accepts_nothing_that_the_proved_checker_rejects(self) -> None:
        originals = {"rules": GENUINE}
        for name in ("frontier-5", "frontier-6"):
            text = self.run_in_home("zstd", "-dc", str(ROOT / f"certs/{name}.cert.zst")).stdout
            originals[name] = text.splitlines()[1:-1]
        for name, records in originals.items():
            mutants = [closed(mutate(random.Random(seed), records)) for seed in range(MUTATIONS)]
            verdicts = self.verdicts([self.write(f"{name}-{i}.cert", text) for i, text in enumerate(mutants)])
            accepted = [mutant for mutant in verdicts if self.rust_accepts(mutant)]
            self.assertEqual({m: verdicts[m] for m in accepted if verdicts[m] != "accepted"}, {})
            # The comparison means something only if mutants fall on both sides.
            self.assertGreater(len(accepted), MUTATIONS // 50)
            self.assertGreater(sum("does not hold" in said for said in verdicts.values()), MUTATIONS // 10)


if __name__ == "__main__":
    unittest.main()
