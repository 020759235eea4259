"""Proofs that the verifier has accepted."""

from typing import Any

from . import _arguments, _native
from ._arguments import Path
from .errors import Error


class Certificate:
    """The proof of an answer."""

    def __init__(self, proof: _native.Certificate | tuple[list[str], str]) -> None:
        # A copy that has been pickled has just the conclusions and the text.
        self._proof = proof

    @property
    def conclusions(self) -> list[str]:
        """What it proves, in the words of the verifier."""
        return list(self._proof[0]) if isinstance(self._proof, tuple) else self._proof.conclusions()

    @property
    def text(self) -> str:
        """The text of its file."""
        return self._proof[1] if isinstance(self._proof, tuple) else self._proof.text()

    def save(self, path: Path) -> None:
        """Writes its file, compressed if the name ends in .zst."""
        if isinstance(self._proof, tuple):
            write(self.text, path)
        else:
            self._proof.save(_arguments.path(path))

    def __repr__(self) -> str:
        return f"Certificate({self.conclusions})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Certificate, ((self.conclusions, self.text),)


def write(text: str, path: Path) -> None:
    """Writes the text of a certificate, compressed if the name ends in .zst."""
    path = _arguments.path(path)
    content = _native.compress(text.encode()) if path.lower().endswith(".zst") else text.encode()
    try:
        with open(path, "wb") as file:
            file.write(content)
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror}") from error
