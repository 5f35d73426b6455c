"""The one family of exceptions that the core raises on purpose."""

__all__ = ["Cancelled", "InputError", "MissingColumn", "TectoscopeError"]


class TectoscopeError(Exception):
    """Base of the family. The message is written for the user."""


class InputError(TectoscopeError, ValueError):
    """The data or a setting cannot be used. The message names the cause and the remedy."""


class Cancelled(TectoscopeError):
    """The caller asked for the work to stop."""

    def __init__(self) -> None:
        super().__init__("Cancelled: no result was written.")


class MissingColumn(InputError):
    """A table has no column for something. Readers of optional things catch this."""
