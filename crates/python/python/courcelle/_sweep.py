"""One question put to a whole census."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from . import _inputs
from ._errors import Error, held_warnings, warn
from ._executors import Executor, ordered_map
from ._options import Keywords, natural
from ._shapes import comes_from

_READING = ("dim", "format", "ends", "nodes")


class Outcome(NamedTuple):
    """The answer for one input of a sweep."""

    input: Any
    """The caller's object, or the signature as the file has it."""
    name: str | None
    """The name that a file or SnapPy gives it."""
    value: Any
    """What the question returned, or `None` after an error."""
    error: Error | None
    """Why there is no value."""


def sweep(
    question: Callable[..., object],
    inputs: str | os.PathLike[str] | Iterable[object],
    *,
    executor: Executor | None = None,
    batch: int = 1,
    **arguments: Any,
) -> Iterator[Outcome]:
    """Yields `question(input, **arguments)` for each input, in order, going on past bad ones.

    `inputs` is a file or any iterable, such as a SnapPy census. With an `executor`, each task
    takes `batch` inputs; raise that when a question takes under about 10 ms.

    >>> import courcelle
    >>> [each.value for each in sweep(courcelle.count_taut, ["cPcbbbiht", "cPcbbb"])]
    [3, None]
    """
    size = natural("batch", batch, 1)
    keywords = Keywords(**{key: arguments[key] for key in _READING if key in arguments})
    entries: Iterator[tuple[object, str | None, object]]
    if isinstance(inputs, str | os.PathLike):
        entries = _inputs.entries(inputs, keywords, None, None)
    else:
        entries = ((each, _name(each), _portable(each)) for each in inputs)
    labels: dict[int, list[tuple[object, str | None]]] = {}

    def batches() -> Iterator[list[object]]:
        for number, some in enumerate(iter(lambda: list(islice(entries, size)), [])):
            labels[number] = [entry[:2] for entry in some]
            yield [entry[2] for entry in some]

    answer = partial(_answer, partial(question, **arguments))
    for number, answers in enumerate(ordered_map(executor, answer, batches())):
        for (source, name), (value, error, warnings) in zip(
            labels.pop(number), answers, strict=True
        ):
            place = name or (_inputs.brief(source) if isinstance(source, str) else None)
            for warning in warnings:
                is_placed = place is None or warning.startswith(f"{place}: ")
                warn(warning if is_placed else f"{place}: {warning}")
            yield Outcome(source, name, value, error)


def _name(source: Any) -> str | None:
    """SnapPy's own for a manifold, with the Dehn fillings if it has any."""
    if not comes_from("snappy", source) or not hasattr(source, "cusp_info"):
        return None
    return str(source.name() if all(source.cusp_info("is_complete")) else source)


def _portable(source: object) -> object:
    """Regina's objects cannot be pickled."""
    try:
        is_regina = comes_from("regina", source)
        return _inputs.data(source, Keywords()) if is_regina else source
    except Error as error:
        return error


def _answer(
    question: Callable[[object], object], batch: list[object]
) -> list[tuple[object, Error | None, list[str]]]:
    """The value, the error and the warnings of each input."""
    answers: list[tuple[object, Error | None, list[str]]] = []
    for source in batch:
        with held_warnings() as warnings:
            try:
                if isinstance(source, Error):
                    raise source
                answers.append((question(source), None, warnings))
            except Error as error:
                answers.append((None, error, warnings))
    return answers
