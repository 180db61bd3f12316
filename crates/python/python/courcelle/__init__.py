"""Monadic second-order logic on graphs, triangulations and links, fast at bounded treewidth.

>>> import courcelle
>>> courcelle.count_taut("cPcbbbiht")
3
>>> courcelle.optimise("dominating-set", [("a", "b"), ("b", "c")])
Optimum(value=1, witness={'D': {'b'}})

A triangulation is a signature, a path, a facet list, a Regina triangulation, or a SnapPy manifold,
link or name. A graph is a networkx graph, a path, or a list of pairs. A link diagram is a code, a
path, or a link of Regina or SnapPy. Every question takes the keywords of `Options`.
"""

from . import _native
from ._applications import (
    MorseMatching,
    census_string,
    count_morse,
    count_taut,
    growth_rate,
    morse,
    sample_morse,
    sample_taut,
    taut,
    taut_marginals,
    taut_probabilities,
    taut_structures,
    turaev_viro,
)
from ._documents import (
    Decomposition,
    convert,
    decompose,
    export,
    generate,
    info,
    simplify,
    truncate,
)
from ._drawing import Drawing, draw, plot_turaev_viro
from ._errors import Error, InputError, InputWarning, LimitError
from ._evaluate import evaluate
from ._explain import Explanation, explain
from ._formulas import (
    Compiled,
    Optimum,
    check,
    count,
    count_by_size,
    gallery,
    optimise,
    optimise_by_size,
    solutions,
    translate,
    witness,
)
from ._invariants import Cyclotomic, homomorphisms, state_sum
from ._many import Marginals, best, count_optima, marginals, probabilities, sample
from ._options import Options
from ._polynomials import Polynomial, jones, polynomial
from ._stats import stats
from ._sweep import Outcome, sweep

__version__: str = _native.VERSION

__all__ = [
    "Compiled",
    "Cyclotomic",
    "Decomposition",
    "Drawing",
    "Error",
    "Explanation",
    "InputError",
    "InputWarning",
    "LimitError",
    "Marginals",
    "MorseMatching",
    "Optimum",
    "Options",
    "Outcome",
    "Polynomial",
    "best",
    "census_string",
    "check",
    "convert",
    "count",
    "count_by_size",
    "count_morse",
    "count_optima",
    "count_taut",
    "decompose",
    "draw",
    "evaluate",
    "explain",
    "export",
    "gallery",
    "generate",
    "growth_rate",
    "homomorphisms",
    "info",
    "jones",
    "marginals",
    "morse",
    "optimise",
    "optimise_by_size",
    "plot_turaev_viro",
    "polynomial",
    "probabilities",
    "sample",
    "sample_morse",
    "sample_taut",
    "simplify",
    "solutions",
    "state_sum",
    "stats",
    "sweep",
    "taut",
    "taut_marginals",
    "taut_probabilities",
    "taut_structures",
    "translate",
    "truncate",
    "turaev_viro",
    "witness",
]
