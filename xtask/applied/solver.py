"""Finds a formula's model, which has its name, and runs CP-SAT on it with one worker."""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from . import classic, planning, textbook, utilities
from .instance import Instance, read_graph
from .parts import Model

Settings = dict[str, Any]

# One worker runs one strategy, and by default its relaxation leaves out every clause.
RELAXATION: Settings = {"linearization_level": 2}
# On large flow models, probing takes longer than the search.
FLOWS = RELAXATION | {"cp_model_probing_level": 0, "add_lp_constraints_lazily": False}
CLAUSES: Settings = {"linearization_level": 0}
UNPROBED = CLAUSES | {"cp_model_probing_level": 0}
CORES: Settings = {"linearization_level": 0, "optimize_with_core": True}
LOCAL_SEARCH: Settings = {"use_ls_only": True}
# The whole portfolio in turns, with its local and large-neighbourhood searches.
PORTFOLIO: Settings = {"interleave_search": True}

# Where there are several, each gets the whole limit until one has a proof, and the best counts.
STRATEGIES: dict[str, list[Settings]] = {
    "power-domination": [CORES],
    "two-edge-connected": [CORES],
    "burning": [LOCAL_SEARCH, RELAXATION],
    "patrol-sectors": [RELAXATION],
    "team-formation": [UNPROBED],
    "seismic-backbone": [FLOWS],
    "district-heating": [FLOWS],
    "dual-homing": [FLOWS],
    "wildlife-corridor": [FLOWS],
    "fragmentation": [FLOWS],
    "metered-areas": [PORTFOLIO],
    "dominating-set": [RELAXATION, PORTFOLIO],
    "vertex-cover": [RELAXATION, PORTFOLIO],
    "max-cut": [PORTFOLIO],
    "weighted-steiner-tree": [FLOWS, PORTFOLIO],
    "feedback-vertex-set": [PORTFOLIO],
}


def solve(model: Model, settings: Settings, seconds: float) -> tuple[Any, Any]:
    solver = cp_model.CpSolver()
    for key, value in {**settings, "num_workers": 1, "max_time_in_seconds": seconds}.items():
        setattr(solver.parameters, key, value)
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise SystemExit(f"the model is invalid: {model.validate()}")
    return solver, status


def complete_hint(model: Model, seconds: float) -> None:
    """A hint is taken as a solution at once only if it has every variable."""
    solver, status = solve(model, UNPROBED | {"fix_variables_to_their_hinted_value": True}, seconds)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.clear_hints()
        for index, value in enumerate(solver.response_proto.solution):
            model.add_hint(model.get_int_var_from_proto_index(index), value)


def report(model: Model, strategies: list[Settings], seconds: float) -> dict[str, Any]:
    """Values are strings, as courcelle's are. The time is that of the last strategy."""
    values, bounds = [], []
    for settings in strategies:
        solver, status = solve(model, settings, seconds)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            values.append(round(solver.objective_value))
            bounds.append(round(solver.best_objective_bound))
        if is_proved := status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            break
    answer = {
        "status": solver.status_name(status),
        "is_proved": is_proved,
        "seconds": solver.wall_time,
    }
    if not model.has_objective():
        return answer | {"value": bool(values) if is_proved else None, "bound": None}
    if not values:
        return answer | {"value": None, "bound": None}
    best, tightest = (max, min) if model.proto.objective.scaling_factor < 0 else (min, max)
    return answer | {"value": str(best(values)), "bound": str(tightest(bounds))}


def prepare(formula: str, path: str, given: str, seconds: float) -> Callable[[], Any]:
    """Builds the model, and gives what solves it."""
    name, model = formula.replace("-", "_"), cp_model.CpModel()
    models = vars(classic) | vars(planning) | vars(textbook) | vars(utilities)
    if name not in models:
        raise SystemExit(f"there is no CP-SAT model of {formula}")
    models[name](model, Instance(read_graph(path), dict(each.split("=") for each in given.split())))
    if len(model.proto.solution_hint.vars):
        complete_hint(model, seconds)
    strategies = STRATEGIES.get(formula, [RELAXATION if model.has_objective() else CLAUSES])
    return lambda: report(model, strategies, seconds)
