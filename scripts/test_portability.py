"""Looks in the shell scripts for what macOS lacks: it has bash 3.2, and the tools of BSD.

python scripts/test_portability.py

This reads the scripts and does not run them, so it finds only the faults that are listed here.
"""

# ruff: noqa: ANN001, ANN002, ANN003, ANN201

import re
import unittest
from pathlib import Path

SCRIPTS = sorted(Path(__file__).parent.glob("*.sh"))

# A script may use one of these if it asks for it by `command -v NAME`, and has another way.
COMMANDS = """flock nproc sha256sum sha1sum sha512sum md5sum realpath timeout tac shuf stdbuf numfmt truncate
setsid taskset ionice lscpu getent wget gawk mapfile readarray coproc""".split()
# Where a command can start.
START = r"(?:^|[;&|({`!]|\b(?:then|do|else|if|exec|time|while|until|xargs(?: -\S+)*)\s)\s*(?:\w+=\S*\s+)*"
# The rest of one command, up to a further argument.
UP_TO = r"\b[^|;&]*\s"

# Each feature with a pattern, and a line that has it.
FEATURES = {
    "associative arrays or namerefs": (r"\b(declare|local|typeset) +-[a-z]*[Anglu]\b", "declare -A seen"),
    "case conversion": (r"\$\{\w+(\[[^]]*\])?[,^]", 'echo "${name,,}"'),
    "parameter transformation": (r"\$\{\w+(\[[^]]*\])?@[A-Za-z]\}", 'echo "${name@Q}"'),
    "negative indices": (r"\$\{\w+\[-\d|\$\{\w+:\d+: ?-\d", 'echo "${list[-1]}"'),
    "&>> or |&": (r"&>>|\|&", "make |& tee log"),
    "falling through a case": (r";;?&(?!&)", "a) b ;;&"),
    "newer shell options": (r"\b(globstar|lastpipe|inherit_errexit)\b", "shopt -s globstar"),
    "newer forms of wait": (r"\bwait +(-[nfp]\b|\$!)", "wait -n"),
    "test -v": (r"\[ +(! +)?-v ", "[[ -v name ]]"),
    "named descriptors": (r"(?<!\$)\{\w+\}[<>]", "exec {lock}>file"),
    "newer variables": (r"\$\{?(BASHPID|EPOCHSECONDS|EPOCHREALTIME|SRANDOM)\b", "echo $EPOCHSECONDS"),
    "braces with a step": (r"\{\w+\.\.\w+\.\.\w+\}", "echo {1..9..2}"),
    "install -D": (rf"{START}install{UP_TO}-[a-z]*D", "cmp a b || install -D a b"),
    "GNU find": (rf"\bfind{UP_TO}-(printf|regextype|executable|readable)\b", "find . -printf '%P'"),
    "sed -i": (rf"\bsed{UP_TO}-[a-zA-Z]*[iz]\b", "sed -i s/a/b/ file"),
    "GNU escapes in sed": (r"\bsed\b[^|;&]*\\[sSwWb+?|]", r"sed 's/name\s*//'"),
    "grep -P": (rf"\bgrep{UP_TO}-[a-zA-Z]*P\b", "grep -oP a"),
    "GNU options": (r"\b(stat +-c|date +-d|readlink +-[fem]|du +-s?b|head +-[nc] *-\d)", "stat -c %s file"),
    "long options of BSD tools": (
        rf"{START}(cp|mv|rm|ln|ls|mkdir|mktemp|cut|tr|head|tail|wc|sed|xargs|touch|chmod){UP_TO}--[a-z]",
        "mkdir --parents a",
    ),
}


def faults(script):
    """The number of each line that macOS would not run, and why."""
    found = []
    # macOS has Perl, and a program in it is no shell.
    script = re.sub(r"perl -e '[^']*'", lambda program: "\n" * program[0].count("\n"), script)
    # Under `set -u`, bash 3.2 takes an empty array for an unset variable. One that a line of its own
    # adds to, as in a loop, is taken to be filled.
    filled = set(re.findall(r"^\s*(\w+)\+=\(", script, re.MULTILINE))
    maybe_empty = set(re.findall(r"\b(\w+)=\(\)", script)) - filled
    for number, line in enumerate(script.splitlines(), 1):
        if line.lstrip().startswith("#"):
            continue
        causes = [feature for feature, (pattern, _) in FEATURES.items() if re.search(pattern, line)]
        for command in COMMANDS:
            if re.search(rf"{START}{command}(?![\w=-])", line) and f"command -v {command}" not in script:
                causes.append(command)
        for array in maybe_empty:
            if re.search(rf'(?<!\]\+")\$\{{{array}\[[@*]\]\}}', line):
                causes.append(f'{array} may be empty: write ${{{array}[@]+"${{{array}[@]}}"}}')
        if "/proc/" in line and "-r /proc/" not in script:
            causes.append("/proc")
        found += [(number, cause) for cause in causes]
    return found


class Portability(unittest.TestCase):
    def test_the_scripts_use_only_what_macos_has(self):
        self.assertGreater(len(SCRIPTS), 4)
        for script in SCRIPTS:
            with self.subTest(script.name):
                self.assertEqual(faults(script.read_text()), [])

    def test_each_fault_is_seen(self):
        for feature, (_, line) in FEATURES.items():
            self.assertIn((1, feature), faults(line))
        for line in [
            "flock 9",
            "make -j $(nproc)",
            "a | xargs -0 sha256sum",
            "  mapfile -t a",
            "cat /proc/stat",
        ]:
            self.assertEqual(len(faults(line)), 1, line)
        self.assertEqual([number for number, _ in faults('list=()\nrun "${list[@]}"')], [2])

    def test_a_guarded_use_is_no_fault(self):
        self.assertEqual(faults("perl -e 'use Fcntl;\n  flock STDIN, 2' <&9\nflock 9"), [(3, "flock")])
        self.assertEqual(faults("if command -v nproc; then nproc; else sysctl -n hw.ncpu; fi"), [])
        self.assertEqual(faults('list=()\nrun ${list[@]+"${list[@]}"} "${1:-6}" # flock'), [])


if __name__ == "__main__":
    unittest.main()
