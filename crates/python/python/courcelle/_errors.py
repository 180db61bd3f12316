"""Errors and warnings. The messages are those of the command line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any


class Error(Exception):
    """Any refusal by courcelle."""


class InputError(Error, ValueError):
    """The formula, the input or an argument is at fault."""


class ShapeError(InputError, TypeError):
    """An object of a type that stands for no input."""


class LimitError(Error, RuntimeError):
    """The question is sound, but beyond a limit on size, time or memory.

    After `optimise`, its attributes say how far the search came. Each is `None` if there is none.
    """

    incumbent: int | Fraction | float | complex | None = None
    """The value of the best solution found, which is not proved optimal."""
    witness: dict[str, Any] | None = None
    """That solution."""
    bound: int | Fraction | float | complex | None = None
    """A value that no solution is better than."""


class InputWarning(UserWarning):
    """There is an answer, but the input may have been meant otherwise, or part of it is ignored."""


_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Lists the warnings in place of giving them, so that a worker can send them to its caller."""
    messages: list[str] = []
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)


def warn(message: str) -> None:
    """Blames the nearest caller outside this package, whose filters then apply."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
