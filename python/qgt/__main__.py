"""The `qgt` command."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    # The command catches Ctrl-C itself. Python's handler would raise once the command had reported.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Its threads are still running, so the interpreter must not be taken apart under them.
    os._exit(_native.command_line(["qgt", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
