"""What questions took."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from . import _native

current: ContextVar[_native.Tally | None] = ContextVar("tally", default=None)


@contextmanager
def stats() -> Iterator[dict[str, Any]]:
    """A dictionary that is filled, when the block ends, with what the questions in it took.

    The keys are those of `--stats`. Times and steps add up, and sizes are the largest. Work in
    other threads, on an executor or in an inner block is left out.

    >>> import courcelle
    >>> with stats() as taken:
    ...     courcelle.count("independent-set", [("a", "b"), ("b", "c")])
    5
    >>> taken["width"]
    1
    """
    taken: dict[str, Any] = {}
    tally = _native.Tally()
    token = current.set(tally)
    try:
        yield taken
    finally:
        current.reset(token)
        taken.update(tally.facts())
