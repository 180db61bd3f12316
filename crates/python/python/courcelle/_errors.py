"""Errors and warnings. The messages are those of the command line."""

import inspect
import warnings


class Error(Exception):
    """Any refusal by courcelle."""


class InputError(Error, ValueError):
    """The formula, the input or an argument is at fault."""


class LimitError(Error, RuntimeError):
    """The question is sound, but beyond a limit on size, time or memory."""


class InputWarning(UserWarning):
    """There is an answer, but the input may have been meant otherwise, or part of it is ignored."""


def warn(message: str) -> None:
    """Blames the nearest caller outside this package, whose filters then apply."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
