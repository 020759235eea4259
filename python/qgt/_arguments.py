"""Checks of arguments, so that a bad one raises InputError and is named."""

import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from .errors import InputError

Path: TypeAlias = str | os.PathLike[str]


def whole(value: object, name: str, least: int = 0, most: int = 2**32 - 1) -> int:
    """Takes NumPy's integers too. The library has the tighter limits of each question."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    if not least <= int(value) <= most:
        limit = f"at least {least}" if int(value) < least else f"at most {most}"
        raise InputError(f"{name} must be {limit}, not {reprlib.repr(value)}")
    return int(value)


def optional(value: object, name: str, least: int = 0, most: int = 2**32 - 1) -> int | None:
    return None if value is None else whole(value, name, least, most)


def seconds(value: object, name: str) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {reprlib.repr(value)}")
    return float(value)


def path(value: object) -> str:
    """An absolute path, which stays right when the working directory changes."""
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"expected a path, not {reprlib.repr(value)}")
    return os.path.join(os.getcwd(), os.fsdecode(value))


def paths(values: object) -> list[str]:
    """One path, or several."""
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return [path(value) for value in values]
    return [path(values)]


def settings(values: object) -> dict[str, str]:
    """Keys and values as text. The library checks both."""
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"parameters must map keys to values, not be {reprlib.repr(values)}")
    return {str(key): str(value) for key, value in (values or {}).items()}
