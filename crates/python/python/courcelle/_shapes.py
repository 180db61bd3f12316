"""The shapes of Python data that stand for arcs, facets and sets.

Much else can be iterated in the same way and means something different, as a dictionary, a data
frame or an adjacency matrix does. So only known shapes are taken, and the rest are refused by name.
"""

from __future__ import annotations

import numbers
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence, Set, ValuesView
from functools import lru_cache
from typing import Any

from ._errors import InputError, ShapeError, warn

_ARC = "an arc is (u, v), (u, v, colour) or (u, v, attributes)"


def comes_from(package: str, value: object) -> bool:
    """Whether the value's class, or a base of it, belongs to the package."""
    kind: Any = type(value)
    return package in _packages(kind)


@lru_cache(maxsize=256)
def _packages(kind: type) -> frozenset[str]:
    return frozenset(base.__module__.partition(".")[0] for base in kind.__mro__)


def is_truth_value(value: Any) -> bool:
    """Python's or NumPy's, which equal 0 and 1 and so would pass for those."""
    return isinstance(value, bool) or (_is_numpy(value, 0) and value.dtype.kind == "b")


def _is_numpy(value: object, dimensions: int) -> bool:
    return getattr(value, "ndim", None) == dimensions and comes_from("numpy", value)


def _is_listing(value: object) -> bool:
    """Whether iterating over it gives all that it holds, and nothing else."""
    if isinstance(value, list | tuple):
        return True
    if isinstance(value, str | bytes | bytearray) or comes_from("networkx", value):
        return False
    is_builtin_kind = isinstance(value, Sequence | Set | Iterator | ValuesView)
    # What can only be iterated has no keys, columns or cells to mistake for its contents.
    is_plain = hasattr(value, "__iter__") and not hasattr(value, "__getitem__")
    return is_builtin_kind or is_plain or _is_numpy(value, 1)


def _named(value: object) -> str:
    """Its type, with the package unless that is Python itself."""
    package, name = type(value).__module__.partition(".")[0], type(value).__name__
    return name if package == "builtins" else f"{package}'s {name}"


def _rows(source: Any) -> list[Any]:
    if _is_listing(source) or (_is_numpy(source, 2) and type(source).__name__ != "matrix"):
        return list(source)
    advice = "a list of arcs or of facets would do"
    if hasattr(source, "itertuples"):
        advice = "pass networkx.from_pandas_edgelist(frame, edge_attr=True), or a list of facets"
    elif isinstance(source, Mapping) or len(getattr(source, "shape", ())) == 2:
        advice = "if it says which nodes are adjacent, pass networkx.Graph(it)"
    raise ShapeError(f"expected a triangulation or a graph, not {_named(source)}: {advice}")


def _fields(row: Any, expected: str) -> tuple[Any, ...]:
    if type(row) in (tuple, list):
        return tuple(row)
    names = getattr(row, "_fields", None) or getattr(getattr(row, "dtype", None), "names", None)
    if names and names[0] in ("Index", "index"):
        raise InputError(f"{expected}, but {row!r} starts with a table's index: use index=False")
    # Sage's simplices and sets are none of Python's kinds of collection.
    if not (names or _is_listing(row) or comes_from("sage", row)):
        raise InputError(f"{expected}, not the {_named(row)} {row!r}")
    return tuple(row)


def arcs(source: Any, is_directed: bool) -> list[tuple[Any, ...]]:
    """The fields of each arc in a list, an array or one of networkx's views."""
    if comes_from("networkx", source) and "Edge" in type(source).__name__:
        if getattr(source, "keys", None) is True:
            raise InputError("the keys in this view would pass for colours: pass the graph itself")
        source = list(source.data() if hasattr(source, "data") else source)
    rows = _rows(source)
    found = [_fields(row, _ARC) for row in rows]
    if not any(isinstance(row, tuple | Set) for row in rows):
        _check_for_matrix(found, is_array=_is_numpy(source, 2))
    for row, fields in zip(rows, found, strict=True):
        if len(fields) not in (2, 3):
            raise InputError(f"{_ARC}, not {row!r}")
        if isinstance(row, Set) and (is_directed or len(fields) == 3):
            raise InputError(f"{_ARC} in this order, and the set {row!r} has no order")
        for end in fields[:2]:
            if not _can_be_node(end):
                raise InputError(f"{_ARC}, and in {row!r}, {end!r} cannot be a node")
    return found


def _can_be_node(end: object) -> bool:
    """A missing value is `None` or unequal to itself, or refuses to say."""
    try:
        hash(end)
        return end is not None and bool(end == end)
    except TypeError:
        return False


def _check_for_matrix(rows: list[tuple[Any, ...]], is_array: bool) -> None:
    """Two or three rows of as many numbers are also a list of arcs."""
    size = len(rows)
    if size < 2 or any(len(row) != size for row in rows):
        return
    if not all(isinstance(x, numbers.Number) or is_truth_value(x) for row in rows for x in row):
        return
    has_no_loops = not any(row[at] for at, row in enumerate(rows))
    is_likely = has_no_loops or all(x in (0, 1) for row in rows for x in row)
    advice = "pass networkx.from_numpy_array(it) for a matrix, or a list of tuples for arcs"
    if size > 3 or (is_likely and (is_array or size == 3)):
        raise InputError(f"this looks like a {size} by {size} adjacency matrix: {advice}")
    if is_likely or is_array:
        warn(f"the {size} rows are read as arcs, but may be an adjacency matrix: {advice}")


def facets(source: Any) -> list[list[str]]:
    """Each vertex as text. Equal ones get the same, and others have to print differently."""
    rows = [_fields(row, "a facet is a collection of vertices") for row in _rows(source)]
    labels: dict[object, str] = {}
    vertices: dict[str, object] = {}

    def label(vertex: Any) -> str:
        key = frozenset(vertex) if isinstance(vertex, set) else vertex
        key = tuple(key) if isinstance(key, list) or _is_numpy(key, 1) else key
        if not _can_be_node(key):
            raise InputError(f"{vertex!r} cannot be a vertex")
        if key not in labels:
            labels[key] = str(vertex)
            if vertices.setdefault(labels[key], key) is not key:
                raise InputError(f"two vertices are both written as `{vertex}`")
        return labels[key]

    if rows and all(map(_is_simplex_with_value, rows)):
        raise InputError(
            f"{rows[0]!r} looks like a simplex with its filtration value: pass the simplices alone"
        )
    return [[label(vertex) for vertex in row] for row in rows]


def _is_simplex_with_value(row: tuple[Any, ...]) -> bool:
    """A tuple beside an integer may well be two vertices."""
    if len(row) != 2 or not (_is_listing(row[0]) and isinstance(row[1], numbers.Real)):
        return False
    return not (isinstance(row[0], Hashable) and isinstance(row[1], numbers.Integral))


def members(name: str, value: Any, elements: int) -> list[Any]:
    """Those of a given set, out of this many elements."""
    is_column = getattr(value, "ndim", None) == 1 and isinstance(value, Collection)
    if comes_from("networkx", value) and isinstance(value, Mapping):
        return list(value)  # These views list nodes, arcs or neighbours.
    if _is_numpy(value, 2):
        return [tuple(row) for row in value]
    if not (is_column or _is_listing(value) or "EdgeDataView" in type(value).__name__):
        raise InputError(f"`{name}` is a set, so it takes a collection of members, not {value!r}")
    found = list(value)
    is_flag = (isinstance(x, numbers.Real) and x in (0, 1) or is_truth_value(x) for x in found)
    if len(found) == elements and all(is_flag) and len(set(found)) < elements:
        raise InputError(
            f"`{name}` looks like a mask, with a flag for each element: list its members"
        )
    return found


def by_element(name: str, value: object) -> Mapping[Any, object]:
    """`...` stands for every element that is not listed, and a lone value is for all."""
    if isinstance(value, Mapping):
        return value
    if isinstance(value, Collection) and not isinstance(value, str) and not _is_numpy(value, 0):
        raise InputError(
            f"`{name}` takes one value or a dictionary by element, not {_named(value)}"
        )
    return {...: value}
