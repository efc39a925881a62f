"""The mixed-integer program: a binary for each candidate module, and a set partition for each product.

A product is stocked whole, made of a pair, or made of three parts or more. Telling these apart is what
strengthens the model: the plain partition lets fractions of large modules make a product of under two.
"""

from typing import Any

import pyomo.environ as pyo

from shopbound.core.method import Formulation, Model, Parameters
from shopbound.core.run import Run
from shopbound.data.modules import Modules, ModuleStock, scoring
from shopbound.data.modules.candidates import into_candidates, piece_counts, pieces, subset_count, subsets
from shopbound.data.modules.instance import as_stock
from shopbound.data.modules.masks import largest_first
from shopbound.data.modules.smallest import rank_objection, too_small

MOST_SUBSETS = 200_000  # each is a row and up to two variables, built in Python
MOST_GREEDY_TERMS = 5_000_000  # greedy assembly has a term for each pair of a product's subsets


def formulate(instance: Modules) -> Model:
    """Modules and products are indexed by their masks."""
    model = pyo.ConcreteModel(name="modules")
    model.inside = inside = subsets(instance)
    model.pieces = own = pieces(instance)
    model.halves = {p: [m for m in inside[p][:-1] if m < p ^ m] for p in inside}
    # One of three parts or more leaves at least two pieces to the others.
    model.thirds = {p: [m for m in inside[p][:-1] if p ^ m not in own] for p in inside}
    model.stocked = pyo.Var(sorted({m for p in inside for m in inside[p]}), domain=pyo.Binary)
    model.pair = pyo.Var([(p, m) for p in inside for m in model.halves[p]], domain=pyo.Binary)
    model.many = pyo.Var(list(inside), domain=pyo.Binary)
    model.part = pyo.Var([(p, m) for p in inside for m in model.thirds[p]], domain=pyo.Binary)
    model.stock_size = pyo.Constraint(expr=sum(model.stocked.values()) <= instance.stock_size)
    model.one_way = pyo.Constraint(list(inside), rule=one_way)
    model.partition = pyo.Constraint([(p, c) for p in inside for c in own if c & p], rule=partition)
    model.three_or_more = pyo.Constraint(list(inside), rule=three_or_more)
    model.in_stock = pyo.Constraint([(p, m) for p in inside for m in inside[p][:-1]], rule=in_stock)
    if instance.assembly == "greedy":
        model.order = {p: largest_first(inside[p][:-1]) for p in inside}
        model.largest_first = pyo.Constraint(list(model.in_stock), rule=largest_that_fits)
    model.assembly = pyo.Objective(
        expr=sum(
            demand / instance._total_demand * modules_in(model, p) for p, demand in instance._demand.items()
        )
    )
    return model


def modules_in(model: Model, p: int) -> Any:
    parts = sum(model.part[p, m] for m in model.thirds[p])
    return model.stocked[p] + 2 * sum(model.pair[p, m] for m in model.halves[p]) + parts


def uses(model: Model, p: int, m: int) -> Any:
    """1 where a product is made with a smaller module."""
    as_half = model.pair[p, min(m, p ^ m)]
    return as_half + model.part[p, m] if p ^ m not in model.pieces else as_half


def one_way(model: Model, p: int) -> Any:
    return model.stocked[p] + sum(model.pair[p, m] for m in model.halves[p]) + model.many[p] == 1


def partition(model: Model, p: int, piece: int) -> Any:
    return sum(model.part[p, m] for m in model.thirds[p] if m & piece) == model.many[p]


def three_or_more(model: Model, p: int) -> Any:
    return sum(model.part[p, m] for m in model.thirds[p]) >= 3 * model.many[p]


def in_stock(model: Model, p: int, m: int) -> Any:
    return uses(model, p, m) <= model.stocked[m]


def largest_that_fits(model: Model, p: int, m: int) -> Any:
    """Greedy assembly passes over a stocked module only if one taken before it is in its way."""
    order = model.order[p]
    in_the_way = (uses(model, p, other) for other in order[: order.index(m)] if other & m)
    return model.stocked[m] <= uses(model, p, m) + model.stocked[p] + sum(in_the_way)


def encode(model: Model, instance: Modules, solution: ModuleStock) -> None:
    stock = [m for m in into_candidates(instance, scoring.stock_of(instance, solution)) if m in model.stocked]
    for module in stock:
        model.stocked[module].value = 1
    for p, parts in scoring.assemblies(instance, stock).items():
        assert parts is not None
        if len(parts) == 2:
            model.pair[p, min(parts)].value = 1
        elif len(parts) > 2:
            model.many[p].value = 1
            for module in parts:
                model.part[p, module].value = 1


def stocked_modules(model: Model) -> list[int]:
    return [module for module, variable in model.stocked.items() if (variable.value or 0) > 0.5]


def why_not_applicable(instance: Modules) -> str | None:
    if (count := subset_count(instance)) > MOST_SUBSETS:
        return f"its products have {count:,} subsets, and a model can be built for {MOST_SUBSETS:,}"
    if instance.assembly == "greedy" and sum(4**size for size in piece_counts(instance)) > MOST_GREEDY_TERMS:
        return "the rows for greedy assembly are too many to build for products this large"
    return None


def explain(instance: Modules, _: Run) -> str:
    return too_small(instance, rank_objection(instance) or "the MIP proves")


def indices(instance: Modules) -> dict[str, dict[Any, int]]:
    return {"component": dict(instance._bit_of)}


METHOD = Formulation(
    summary="A binary for each module and a set partition for each product, with strengthening rows.",
    parameters=Parameters,
    why_not_applicable=why_not_applicable,
    formulate=lambda instance, _: formulate(instance),
    indices=indices,
    encode=encode,
    decode=lambda model, instance: as_stock(instance, stocked_modules(model)),
    explain=explain,
)
