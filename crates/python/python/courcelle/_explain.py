"""What a question should cost, before it is asked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _applications, _invariants, _polynomials
from ._ask import Asked
from ._documents import TreeDecomposition
from ._errors import InputError
from ._formulas import Formula, PosedFormula
from ._given import Given
from ._options import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False)
class Explanation:
    """How each clause is compiled, the width and the estimated cost. It prints as a report."""

    report: str
    """For people. Its wording may change."""
    formula: str
    """The formula that is run, after any translation."""
    width: int | None
    """That of the compiled network; `None` if an application has no plan."""
    seconds: float | None
    """The estimated time of one pass on one core."""

    def __repr__(self) -> str:
        return self.report


def explain(
    formula: Formula,
    subject: object,
    question: Literal["count", "check", "optimise"] = "count",
    *,
    given: Given | None = None,
    decomposition: TreeDecomposition | None = None,
    r: int | None = None,
    root: int = 1,
    category: _invariants.Category | None = None,
    group: _invariants.Group | None = None,
    colour: int = 2,
    **options: Unpack[Options],
) -> Explanation:
    """Compiles and plans a question without answering it, as `--explain` does.

    Listing, sampling and evaluating are planned as counting is. In place of a formula, the names
    `"taut"`, `"morse"`, `"turaev-viro"`, `"state-sum"` and `"homomorphisms"` stand for the
    applications. The last three take `r` and `root`, a `category`, and a `group`.
    So does `"jones"`, which takes a `colour`.

    >>> explain("independent-set", [("a", "b"), ("b", "c")]).width
    1
    """
    if question not in ("count", "check", "optimise"):
        raise InputError(f"`{question}` is not a question: expected count, check or optimise")
    needs = {
        "turaev-viro": ("r", r),
        "state-sum": ("category", category),
        "homomorphisms": ("group", group),
    }
    for application, (keyword, value) in needs.items():
        if (formula == application) != (value is not None):
            raise InputError(f"{application} needs {keyword}, and nothing else takes it")
    if formula not in ("taut", "morse", "jones", *needs):
        posed = PosedFormula.new(formula, subject, given, decomposition, options).posed
    elif given is not None or decomposition is not None:
        raise InputError(f"{formula} takes neither given values nor a decomposition")
    elif formula == "jones":
        posed = _polynomials.states_of_link(subject, colour, options)
    elif category is not None:
        posed = _invariants.states(category, subject, False, options)
    elif group is not None:
        posed = _invariants.homomorphisms_of(group, subject, options)
    elif r is not None:
        posed = _applications.colourings(subject, r, root, options)
    else:
        posed = _applications.posed(str(formula), subject, options)
    return Explanation(*posed.ask(Asked(question, explain=True)))
