"""Runs one computation in a peer program and prints its answer and seconds as JSON.

Only the computation is timed, not the start of Python or the imports.
"""

import importlib
import json
import math
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import regina

MORSE_PROGRAM = """
{ match(F, G) } :- once(F, G).
:- face(X), 2 { match(X, G) ; match(F, X) }.
#edge (F, H) : match(F, G), facet(H, G), H != F.
critical(X) :- face(X), not match(X, _), not match(_, X).
#minimize { 1, X : critical(X) }.
"""


def turaev_viro(signature: str, r: str, root: str, algorithm: str) -> Callable[[], Any]:
    """Regina's floating-point invariant."""
    triangulation = regina.Triangulation3.fromIsoSig(signature)
    chosen = getattr(regina.Algorithm, algorithm)
    return lambda: triangulation.turaevViroApprox(int(r), int(root), chosen)


def exact(signature: str, r: str, algorithm: str) -> Callable[[], Any]:
    """Regina's exact invariant at odd roots, as coefficients."""
    triangulation = regina.Triangulation3.fromIsoSig(signature)

    def run() -> list[str]:
        value = triangulation.turaevViro(int(r), True, getattr(regina.Algorithm, algorithm))
        return [str(value[degree]) for degree in range(value.degree())]

    return run


def state_sum_tensors(triangulation: Any, r: int, root: int, colours: range) -> list[Any]:
    """A dense tensor for each tetrahedron, with its edges. The weights of an edge or a triangle go
    to its first tetrahedron, and those of the vertices are left out."""
    import numpy as np

    integers = np.sin(np.arange(r) * math.pi * root / r) / math.sin(math.pi * root / r)
    factorials = np.cumprod([1.0, *integers[1:]])

    def factorial(n: Any, power: int) -> Any:
        return np.where((n >= 0) & (n < r), factorials[np.clip(n, 0, r - 1)] ** power, 0.0)

    tensors = []
    for tetrahedron in triangulation.tetrahedra():
        edges = sorted({tetrahedron.edge(i).index() for i in range(6)})
        axes = dict(zip(edges, np.ix_(*[colours] * len(edges)), strict=True))
        sides = [axes[tetrahedron.edge(i).index()] for i in range(6)]
        weight, halves = np.ones([len(colours)] * len(edges)), []
        for index in edges:
            if triangulation.edge(index).front().simplex().index() == tetrahedron.index():
                weight = weight * (-1.0) ** axes[index] * integers[axes[index] + 1]
        for facet in range(4):
            triangle = tetrahedron.triangle(facet)
            own = [axes[triangle.edge(i).index()] for i in range(3)]
            half = sum(own) // 2
            halves.append(half)
            weight = weight * (sum(own) % 2 == 0)
            first = triangle.front()
            if (first.simplex().index(), first.face()) == (tetrahedron.index(), facet):
                gaps = math.prod(factorial(half - side, 1) for side in own)
                weight = weight * (-1.0) ** half * gaps * factorial(half + 1, -1)
        # Regina numbers opposite edges i and 5 - i.
        squares = [(sum(sides) - sides[i] - sides[5 - i]) // 2 for i in range(3)]
        racah = sum(
            (-1.0) ** z
            * factorials[z + 1]
            * math.prod(factorial(z - half, -1) for half in halves)
            * math.prod(factorial(square - z, -1) for square in squares)
            for z in range(r - 1)
        )
        tensors.append((edges, weight * racah))
    return tensors


def dense_turaev_viro(signature: str, order: str, whichroot: str) -> Callable[[], Any]:
    """A closed manifold's invariant as a dense tensor network. Odd r is split as courcelle splits
    it. Neither the weights nor cotengra's search for a plan are timed."""
    import cotengra

    triangulation = regina.Triangulation3.fromIsoSig(signature)
    r, root, spacing = int(order), int(whichroot), 1 + int(order) % 2
    vertex = spacing * 2 * math.sin(math.pi * root / r) ** 2 / r
    factor = vertex ** triangulation.countVertices()
    if spacing == 2:
        factor *= triangulation.turaevViroApprox(3, 2 - root % 2)
    colours = range(0, r - 1, spacing)
    edges, arrays = zip(*state_sum_tensors(triangulation, r, root, colours), strict=True)
    inputs = [[cotengra.get_symbol(edge) for edge in own] for own in edges]
    search = cotengra.HyperOptimizer(
        methods=["greedy"],
        optlib="random",
        minimize="combo",
        max_repeats=16,
        parallel=False,
        slicing_reconf_opts={"target_size": 2**26},
    )
    tree = search.search(inputs, [], {index: len(colours) for own in inputs for index in own})
    return lambda: factor * float(tree.contract(arrays))


def dense_state_sum(path: str, tetrahedra: str, vertices: str) -> Callable[[], Any]:
    """A category's invariant as a dense tensor network. It gives the best time of the contraction
    alone, and the best with the search for a plan, over a quick search and a thorough one."""
    import cotengra
    import numpy as np

    rows = np.loadtxt(path)
    labels = rows[:, [0, 1, 2, 3, 5, 8]].astype(int) - 1
    rank = int(labels.max()) + 1
    symbols: Any = np.zeros([rank] * 6, complex)
    fuses: Any = np.zeros([rank] * 3)
    symbols[tuple(labels.T)] = rows[:, 10] + 1j * rows[:, 11]
    fuses[tuple(labels[:, [0, 1, 4]].T)] = 1
    dimensions = np.array([abs(np.linalg.eigvals(each)).max() for each in fuses])
    weights = symbols / np.sqrt(np.outer(dimensions, dimensions))
    weights = weights if weights.imag.any() else weights.real
    inputs: list[list[str]] = []
    arrays = []
    for edges, is_reversed in json.loads(tetrahedra):
        own = sorted(set(edges))
        places = [own.index(edge) for edge in edges]
        array = np.einsum(weights.conj() if is_reversed else weights, places, range(len(own)))
        for axis, edge in enumerate(own):
            if not any(cotengra.get_symbol(edge) in earlier for earlier in inputs):
                array = array * dimensions.reshape([-1] + [1] * (len(own) - 1 - axis))
        inputs.append([cotengra.get_symbol(edge) for edge in own])
        arrays.append(np.ascontiguousarray(array))
    sizes = {index: rank for own in inputs for index in own}

    def run() -> dict[str, Any]:
        thorough = cotengra.HyperOptimizer(
            methods=["greedy"], optlib="random", minimize="combo", max_repeats=16,
            parallel=False, slicing_reconf_opts={"target_size": 2**25},
        )  # fmt: skip
        times: list[Any] = []
        for search in (thorough, "greedy"):
            start = time.perf_counter()
            tree = cotengra.array_contract_tree(inputs, (), sizes, optimize=search)
            if tree.max_size() > 2**26 or times and tree.contraction_cost() > 3e10:
                continue
            planned = time.perf_counter()
            value = complex(tree.contract(arrays)) / float(dimensions @ dimensions) ** int(vertices)
            ended = again = time.perf_counter()
            if ended - planned < 1:
                tree.contract(arrays)
                again = time.perf_counter()
            times.append((ended - start, again - ended or ended - planned))
        in_all, contraction = map(min, zip(*times, strict=True))
        return {"value": [value.real, value.imag], "in_all": in_all, "contraction": contraction}

    return run


def presentations(path: str) -> Callable[[], Any]:
    """Regina's simplified presentation for each signature in a file."""

    def listed(group: Any) -> Any:
        def letters(term: Any) -> list[int]:
            return [(term.generator + 1) * (1 if term.exponent > 0 else -1)] * abs(term.exponent)

        words = (
            [each for term in own.terms() for each in letters(term)] for own in group.relations()
        )
        return group.countGenerators(), sorted(words, key=len)

    return lambda: [listed(each.group()) for each in triangulations(path)]


def covers(path: str, degree: str) -> Callable[[], Any]:
    """Regina's number of connected covers of one degree, for each signature in a file."""
    return lambda: [
        each.group().enumerateCovers(int(degree), lambda _: None) for each in triangulations(path)
    ]


def onto_by_covers(path: str, degree: str, order: str) -> Callable[[], Any]:
    """The homomorphisms onto A5 or PSL(2,7), from SnapPy's covers. Each cover whose group has this
    order stands for as many as the group's normaliser in the symmetric group has elements."""
    import snappy
    from low_index import permutation_reps
    from sympy.combinatorics import Permutation, PermutationGroup

    def count(signature: str) -> str:
        group = snappy.Triangulation(signature, remove_finite_vertices=False).fundamental_group()
        found = permutation_reps(group.num_generators(), group.relators(), [], int(degree))
        images = (
            PermutationGroup(*map(Permutation, own)) for own in found if len(own[0]) == int(degree)
        )
        return str({"5": 120, "7": 168}[degree] * sum(own.order() == int(order) for own in images))

    with open(path, encoding="ascii") as signatures:
        listed = signatures.read().split()
    return lambda: list(map(count, listed))


def matrix_rate(height: str, depth: str, width: str) -> Callable[[], Any]:
    """numpy's multiply-adds a second, at the best of many runs. Small products are stacked, so that
    Python's own time does not count."""
    import timeit

    import numpy as np

    work = int(height) * int(depth) * int(width)
    stack = 2**18 // work + 1
    left, right = (
        np.ones((stack, int(height), int(depth))),
        np.ones((stack, int(depth), int(width))),
    )
    product = left @ right
    timer = timeit.Timer(lambda: np.matmul(left, right, out=product))
    return lambda: stack * work / min(timer.repeat(200, 1))


def morse(signature: str) -> Callable[[], Any]:
    """The fewest critical faces of a valid 3-dimensional triangulation, by clingo."""
    import clingo

    triangulation = regina.Triangulation3.fromIsoSig(signature)
    facts = [f"face((0,{vertex.index()}))." for vertex in triangulation.vertices()]
    for dimension in (1, 2, 3):
        for face in [triangulation.edges, triangulation.triangles, triangulation.tetrahedra][
            dimension - 1
        ]():
            upper = f"({dimension},{face.index()})"
            facts.append(f"face({upper}).")
            facets = Counter(face.face(dimension - 1, i).index() for i in range(dimension + 1))
            for index, ways in facets.items():
                pair = f"(({dimension - 1},{index}),{upper})."
                facts += [f"facet{pair}"] + [f"once{pair}"] * (ways == 1)

    def run() -> str:
        # Core-guided search is much faster here than the default.
        control = clingo.Control(["--warn=none", "--opt-strategy=usc"])
        control.add("base", [], MORSE_PROGRAM + "\n".join(facts))
        control.ground([("base", [])])
        with control.solve(yield_=True) as models:
            return str(min(model.cost[0] for model in models))

    return run


def cusped_census(every: str) -> Callable[[], Any]:
    """The signatures of one manifold in `every` of SnapPy's orientable cusped census."""
    import snappy

    manifolds = islice(snappy.OrientableCuspedCensus, 0, None, int(every))
    return lambda: [each.triangulation_isosig(decorated=False) for each in manifolds]


def closed_census(every: str) -> Callable[[], Any]:
    """Closed triangulations of one manifold in `every` of SnapPy's orientable closed census."""
    import snappy

    # SnapPy fills a cusp by random moves.
    snappy.set_rand_seed(0)
    manifolds = islice(snappy.OrientableClosedCensus, 0, None, int(every))
    return lambda: [
        regina.Triangulation3(each.filled_triangulation()._to_string()).isoSig()
        for each in manifolds
    ]


def triangulations(path: str) -> Iterator[Any]:
    """Decodes lazily, so that reading is timed for Regina as it is for courcelle."""
    with open(path, encoding="ascii") as signatures:
        yield from map(regina.Triangulation3.fromIsoSig, signatures.read().split())


def taut(path: str) -> Callable[[], Any]:
    """Regina's number of taut angle structures for each signature in a file."""
    return lambda: [str(regina.AngleStructures(each, True).size()) for each in triangulations(path)]


def veering(path: str) -> Callable[[], Any]:
    """Regina's number of veering structures for each signature in a file."""

    def count(triangulation: Any) -> str:
        return str(sum(each.isVeering() for each in regina.AngleStructures(triangulation, True)))

    return lambda: list(map(count, triangulations(path)))


def turaev_viro_of_each(path: str, r: str, algorithm: str) -> Callable[[], Any]:
    """Regina's floating-point invariant for each signature in a file."""
    order, chosen = int(r), getattr(regina.Algorithm, algorithm)
    return lambda: [each.turaevViroApprox(order, 1, chosen) for each in triangulations(path)]


def from_python(path: str, question: str, way: str) -> Callable[[], Any]:
    """Our own module's answers for each signature in a file, as the command line writes them."""
    module = importlib.import_module("courcelle")
    ask = getattr(module, question)
    arguments, written = ({"r": 5}, float) if question == "turaev_viro" else ({}, str)
    with open(path) as file:
        signatures = file.read().split()
    if way == "loop":
        return lambda: [written(ask(each, threads=1, **arguments)) for each in signatures]
    return lambda: [written(each.value) for each in module.sweep(ask, path, threads=1, **arguments)]


def grid_arcs(height: int, length: int) -> list[tuple[int, int]]:
    """Row by row, where a row has `height` nodes. Nodes are numbered from 1."""
    nodes = height * length
    within = [(node, node + 1) for node in range(1, nodes) if node % height]
    return sorted(within + [(node, node + height) for node in range(1, nodes - height + 1)])


def grid_sets(height: int, length: int, way: str, order: str) -> Callable[[], Any]:
    """Graphillion's family of sets of arcs, built on one thread."""
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet, Universe

    arcs, nodes = grid_arcs(height, length), list(range(1, height * length + 1))
    if order == "diagonals":
        arcs.sort(key=lambda arc: sum(divmod(arc[0] - 1, height)))
    Universe.set_universe(arcs, traversal=order if order in ("greedy", "bfs") else "as-is")
    ways: dict[str, Callable[[], Any]] = {
        "cycles": lambda: GraphSet.cycles(is_hamilton=True),
        "degrees": lambda: GraphSet.graphs([nodes], dict.fromkeys(nodes, 2)),
        "paths": lambda: GraphSet.paths(nodes[0], nodes[-1]),
        # `GraphSet.trees` is many times slower.
        "trees": lambda: GraphSet.graphs([nodes], no_loop=True),
        "matchings": GraphSet.perfect_matchings,
    }
    return ways[way]


def grid_count(height: str, length: str, way: str, order: str) -> Callable[[], Any]:
    """Graphillion's number of such sets."""
    sets = grid_sets(int(height), int(length), way, order)
    return lambda: str(sets().len())


def grid_samples(side: str, count: str, way: str, order: str) -> Callable[[], Any]:
    """The sizes of some of Graphillion's uniform samples of such sets."""
    sets = grid_sets(int(side), int(side), way, order)
    return lambda: [len(each) for each in islice(sets().rand_iter(), int(count))]


def grid_lightest(side: str, count: str, arcs: str, way: str, order: str) -> Callable[[], Any]:
    """The weights of Graphillion's lightest such sets. `arcs` lists [v, w, weight] in JSON."""
    sets = grid_sets(int(side), int(side), way, order)
    weights = {(v, w): weight for v, w, weight in json.loads(arcs)}

    def run() -> list[str]:
        lightest = islice(sets().min_iter(weights), int(count))
        return [str(sum(weights[arc] for arc in each)) for each in lightest]

    return run


def grid_domination(height: str, length: str, seconds: str) -> Callable[[], Any]:
    """CP-SAT's bounds on the domination number of a grid, on all cores."""
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    chosen = [model.new_bool_var(str(node)) for node in range(int(height) * int(length))]
    near = [[each] for each in chosen]
    for v, w in grid_arcs(int(height), int(length)):
        near[v - 1].append(chosen[w - 1])
        near[w - 1].append(chosen[v - 1])
    for neighbourhood in near:
        model.add(sum(neighbourhood) >= 1)
    model.minimize(sum(chosen))
    solver.parameters.max_time_in_seconds = float(seconds)
    # With fewer workers, its portfolio leaves out those that raise the lower bound.
    solver.parameters.num_workers = 8

    def run() -> list[int]:
        is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        upper = round(solver.objective_value) if is_found else len(chosen)
        return [math.ceil(solver.best_objective_bound - 1e-6), upper]

    return run


def write_networks(folder: str, *names: str) -> Callable[[], Any]:
    """Writes each seeded graph to NAME.graphml."""
    from applied.networks import write

    return lambda: write(folder, names)


def cp_sat(formula: str, path: str, given: str, seconds: str) -> Callable[[], Any]:
    """CP-SAT's status, value and bound for a formula's model, with one worker."""
    from applied.solver import prepare

    return prepare(formula, path, given, float(seconds))


def tutte_at(arcs: str, x: str, y: str) -> Callable[[], Any]:
    """networkx's Tutte polynomial of arcs such as `0--1,1--2`, at one point."""
    import networkx
    import sympy

    graph = networkx.MultiGraph(arc.split("--") for arc in arcs.split(","))
    point = {sympy.Symbol("x"): int(x), sympy.Symbol("y"): int(y)}
    return lambda: str(networkx.tutte_polynomial(graph).subs(point))


def main() -> None:
    """Reads the task and its arguments, as a JSON list, from standard input."""
    tasks: list[Callable[..., Callable[[], Any]]] = [
        turaev_viro,
        exact,
        dense_turaev_viro,
        dense_state_sum,
        presentations,
        covers,
        onto_by_covers,
        matrix_rate,
        morse,
        cusped_census,
        closed_census,
        taut,
        veering,
        turaev_viro_of_each,
        from_python,
        grid_count,
        grid_samples,
        grid_lightest,
        grid_domination,
        write_networks,
        cp_sat,
        tutte_at,
    ]
    name, *arguments = json.loads(sys.stdin.readline())
    run = {task.__name__: task for task in tasks}[name](*arguments)
    print("ready", flush=True)
    start = time.perf_counter()
    answer = run()
    print(json.dumps({"answer": answer, "seconds": time.perf_counter() - start}), flush=True)


if __name__ == "__main__":
    main()
