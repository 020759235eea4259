"""The exceptions of the package."""


class Error(Exception):
    """Any error of qgt. Raised as itself, it is a failure that is not the input's fault, such as a write."""


class InputError(Error, ValueError):
    """An argument is malformed, or a size is past a stated limit."""


class UnknownError(Error):
    """An answer was needed, and the question stays open."""


class NotVerifiedError(Error):
    """A certificate does not prove its conclusions."""
