"""Hands work to a `concurrent.futures` executor or a Dask client."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol, TypeVar

from . import _native
from ._errors import InputError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

DEFAULT_SLICES = 64
_MAX_PENDING = 4096


class Executor(Protocol):
    """Anything whose `submit` returns a future."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any:
        """Starts `function(*arguments)`."""


class _Task:
    """One call. Dask would search bare lists, tuples and strings for keys of other tasks."""

    def __init__(self, function: Callable[[Any], object], item: object) -> None:
        self.function, self.item, self.version = function, item, _native.VERSION
        # Dask gives equal tasks one future, so cancelling a task would cancel another caller's.
        self.identity = os.urandom(16)


def _perform(task: _Task) -> object:
    # Slices name variables of the compiled network, which only the same version numbers alike.
    if task.version != _native.VERSION:
        raise InputError(f"a worker has courcelle {_native.VERSION}, not {task.version}")
    return task.function(task.item)


def ordered_map(
    executor: Executor | None, function: Callable[[_Item], _Result], items: Iterable[_Item]
) -> Iterator[_Result]:
    """`map`, reading a bounded way ahead. Work that is no longer wanted is cancelled."""
    if executor is None:
        yield from map(function, items)
        return
    pending: deque[Any] = deque()
    try:
        for item in items:
            pending.append(executor.submit(_perform, _Task(function, item)))
            while pending and (len(pending) >= _MAX_PENDING or pending[0].done()):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
