"""Certified strategies and refutations for adaptive quantitative group testing with two defectives.

>>> prover = Prover(threads=1)
>>> prover.solve("K14", 5).solvable
False
"""

from . import _native
from .certificate import Certificate
from .errors import Error, InputError, NotVerifiedError, UnknownError
from .prover import Prover, lookup
from .results import (
    Bound,
    Cut,
    Cuts,
    Decision,
    Explanation,
    Figure,
    Outcome,
    Plan,
    Recorded,
    Row,
    Table,
    Verification,
    VerifiedFile,
    plot,
)
from .state import State, StateLike
from .strategy import AdderCode, Strategy

__version__: str = _native.VERSION

__all__ = [
    "AdderCode",
    "Bound",
    "Certificate",
    "Cut",
    "Cuts",
    "Decision",
    "Error",
    "Explanation",
    "Figure",
    "InputError",
    "NotVerifiedError",
    "Outcome",
    "Plan",
    "Prover",
    "Recorded",
    "Row",
    "State",
    "StateLike",
    "Strategy",
    "Table",
    "UnknownError",
    "Verification",
    "VerifiedFile",
    "lookup",
    "plot",
]
