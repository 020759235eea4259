"""Tests of slurm.sh, with stand-ins for sbatch and squeue. The first runs each job at once.

QGT=target/debug/qgt python scripts/test_slurm.py
"""

# ruff: noqa: ANN001, ANN002, ANN003, ANN201

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

QGT = str(Path(os.environ["QGT"]).absolute())
SCRIPT = str(Path(__file__).with_name("slurm.sh").absolute())

# It prints $ANSWER, and refuses a call with an argument that starts with $REFUSE.
SBATCH = f"""#!{sys.executable}
import json, os, subprocess, sys
arguments = sys.argv[1:]
if any(argument.startswith(os.environ.get("REFUSE", "\\n")) for argument in arguments):
    sys.exit("sbatch: error: Batch job submission failed")
start = next(index for index, argument in enumerate(arguments) if not argument.startswith("--"))
options = dict(option.partition("=")[::2] for option in arguments[:start])
with open("calls", "a") as calls, open("log", "a") as log:
    print(json.dumps(options), file=calls)
    for task in range(int(options.get("--array", "1-1")[2:])):
        os.environ["SLURM_ARRAY_TASK_ID"] = str(task + 1)
        subprocess.run(arguments[start:], stdout=log, stderr=log)
print(os.environ.get("ANSWER", "77"))
"""

# Job 1 meets its time limit, and job 2 is cancelled at its first try.
TROUBLED_QGT = f"""#!/bin/sh
case "$1 $2" in
    "job "*/1.job) exec "{QGT}" job "$2" --time-limit 0 ;;
    "job "*/2.job) mkdir cancelled 2>/dev/null && echo "c stopped: the run was interrupted" && exit 3 ;;
esac
exec "{QGT}" "$@"
"""


class Slurm(unittest.TestCase):
    def setUp(self):
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.jobs = self.home / "my jobs"
        self.install("sbatch", SBATCH)
        self.install("squeue", '#!/bin/sh\necho "$QUEUED"\n')
        (self.home / "qgt").symlink_to(QGT)
        self.qgt("split", "--frontier", "--k", "4", "--jobs", "3", "--out", "my jobs")

    def install(self, name, text):
        (self.home / name).write_text(text)
        (self.home / name).chmod(0o755)

    def qgt(self, *arguments):
        return subprocess.check_output([QGT, *arguments], cwd=self.home, text=True)

    def submit(self, line="", expected=0, **variables):
        """Runs a round. Returns what it printed, and the options of each call that sbatch took."""
        (self.home / "calls").write_text("")
        ran = subprocess.run(
            [SCRIPT, "my jobs", "--threads", "1", *line.split()],
            cwd=self.home,
            env={**os.environ, "PATH": f"{self.home}:{os.environ['PATH']}", **variables},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.assertEqual(ran.returncode, expected, ran.stdout)
        return ran.stdout, [json.loads(call) for call in (self.home / "calls").read_text().splitlines()]

    def assert_log_ends(self, status):
        log = (self.home / "log").read_text()
        self.assertTrue(log.endswith(f"s {status}\n"), log)

    def test_a_long_job_is_split_and_a_cancelled_one_is_run_again(self):
        self.install("troubled", TROUBLED_QGT)
        line = "--qgt ./troubled --split 2 --cert top.cert.zst --cite-lemmas -- --partition=long"
        _, (array, merge) = self.submit(line)
        self.assertEqual((array["--array"], merge["--dependency"]), ("1-3", "afterany:77"))
        for call in [array, merge]:
            self.assertLessEqual({"--mem", "--time", "--partition"}, set(call))
        self.assert_log_ends("UNKNOWN")
        self.assertEqual([path.name for path in self.jobs.glob("*.pieces.json")], ["1.pieces.json"])
        self.submit(line)
        self.assert_log_ends("VERIFIED")
        self.assertIn("n(4,1) = 16", self.qgt("verify", "top.cert.zst", "my jobs"))
        self.assertEqual(list(self.home.glob("my jobs.slurm/stores/*")), [])
        _, (merge,) = self.submit(line)
        self.assertNotIn("--dependency", merge)

    def test_the_merge_waits_on_the_cluster_of_the_array(self):
        _, (array, merge) = self.submit("--round 2", ANSWER="Welcome\n4242;west")
        self.assertEqual(array["--array"], "1-2")
        self.assertEqual((merge["--dependency"], merge["--clusters"]), ("afterany:4242", "west"))

    def test_a_refusal_ends_the_round(self):
        said, calls = self.submit(expected=1, REFUSE="--array")
        self.assertIn("refused the array", said)
        self.assertEqual(calls, [])
        said, calls = self.submit("--round 1", expected=1, ANSWER="")
        self.assertIn("no job id", said)
        self.assertEqual(len(calls), 1)
        said, _ = self.submit("--round 1", expected=1, REFUSE="--dependency")
        self.assertIn("refused the merge; array 77 stays queued", said)

    def test_no_round_starts_while_one_is_queued(self):
        said, calls = self.submit(expected=1, QUEUED="77")
        self.assertIn("still in the queue", said)
        self.assertEqual(calls, [])

    def test_a_result_that_only_the_verifier_can_fault_is_made_again(self):
        self.jobs.rename(self.home / "unused")
        self.qgt("split", "--frontier", "--k", "4", "--m", "2", "--out", "my jobs")
        forged = "qgt-certificate 1\n1 yes 4 9:2 edge\n2 no 4 10:2 mass\nfrontier 4 2 2 1 2\nend 3\n"
        (self.jobs / "1.cert.zst").write_text(forged)
        for status in ["UNKNOWN", "VERIFIED"]:
            self.submit()
            self.assert_log_ends(status)

    def test_a_sample_is_not_merged_and_ends_with_the_estimate(self):
        self.jobs.rename(self.home / "unused")
        self.qgt("split", "--frontier", "--k", "5", "--jobs", "11", "--out", "my jobs")
        _, (array,) = self.submit("--sample 10")
        self.assertEqual(array["--array"], "1-10")
        said, calls = self.submit("--sample 10")
        self.assertIn("estimate from a sample of 10", said)
        self.assertEqual(calls, [])

    def test_bad_options_queue_nothing(self):
        for line, cause in [
            ("--minutes 1:00", "--minutes takes a whole number"),
            ("--memory 8", "--memory takes a size"),
            ("--absent 1", "--absent is unknown"),
            ("--cert", "lacks its value"),
            ("--qgt absent", "cannot find absent"),
        ]:
            said, calls = self.submit(line, expected=2)
            self.assertIn(cause, said)
            self.assertEqual(calls, [])


if __name__ == "__main__":
    unittest.main()
