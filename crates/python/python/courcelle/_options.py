"""The keyword arguments that every question takes."""

from __future__ import annotations

import operator
import os
from dataclasses import dataclass
from typing import Literal, SupportsIndex, TypedDict

from ._errors import InputError, LimitError


class Options(TypedDict, total=False):
    """Keywords that every question takes. Only the first four can change an answer."""

    dim: int
    """The dimension of signatures; 3 by default."""
    format: str
    """The format of a file, as for `--format`; recognised by default."""
    ends: tuple[str | int, str | int]
    """The columns of an edge list that hold the ends, by heading or by number from 1."""
    nodes: str | os.PathLike[str]
    """A file with a header and a row for each node, whose columns become attributes."""
    threads: int
    """The most threads to use; one for each core by default."""
    memory: int
    """The most bytes for the engine's tables; most of what is available by default."""
    timeout: float
    """The seconds after which `LimitError` is raised."""
    route: Literal["direct", "hasse", "simple"]
    """How far down the reduction chain the problem is carried."""
    plain: bool
    """For the applications: no topological shortcut."""
    encoding: Literal["labellings", "paper"]
    """For the applications: which formula states them."""


def natural(name: str, value: SupportsIndex, least: int = 0, bits: int = 32) -> int:
    """Takes the integers of NumPy and Sage too."""
    number = operator.index(value)
    if number < least:
        raise InputError(f"{name} has to be at least {least}, not {number}")
    if number.bit_length() > bits:
        raise LimitError(f"{name} is too large: {number}")
    return number


@dataclass
class Keywords:
    """`Options` with the defaults filled in, as the native module reads them."""

    dim: int | None = None
    format: str | None = None
    ends: tuple[str | int, str | int] | None = None
    nodes: str | os.PathLike[str] | None = None
    threads: int | None = None
    memory: int | None = None
    timeout: float | None = None
    route: str | None = None
    plain: bool = False
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.dim is not None:
            self.dim = natural("dim", self.dim, 1)
        if self.threads is not None:
            self.threads = natural("threads", self.threads, 1)
        if self.memory is not None:
            self.memory = natural("memory", self.memory, 1, 64)
        if self.timeout is not None and not self.timeout > 0:
            raise InputError(f"timeout has to be positive, not {self.timeout}")

    def tables(self) -> tuple[tuple[str, str] | None, str | None]:
        """`ends` and `nodes` as text."""
        if self.ends is not None and (isinstance(self.ends, str) or len(self.ends) != 2):
            raise InputError(f"ends has to be a pair of headings or numbers, not {self.ends!r}")
        ends = None if self.ends is None else (str(self.ends[0]), str(self.ends[1]))
        return ends, None if self.nodes is None else os.fspath(self.nodes)
