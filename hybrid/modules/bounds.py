"""The exact side's work: on a fixed budget before a heuristic, and to the end for `auto`."""

import dataclasses

from shopbound.core.method import Formulation, Model, Parameters, Solver
from shopbound.core.run import Run
from shopbound.data.modules import Modules, ModuleStock
from shopbound.data.modules.candidates import bundles, subset_count
from shopbound.hybrid.method_table import load
from shopbound.hybrid.threads import must_repeat
from shopbound.metaheuristics.modules import greedy
from shopbound.metaheuristics.modules.local_search import Search, SearchParameters
from shopbound.models.modules.counting import prove_by_counting
from shopbound.models.modules.lagrangian import Ascent, ascent_for

_FIRST_ASCENT = 100_000_000  # about half a second
_FIRST_SWAP_WORK, _SWAP_OVERHEAD = 20_000_000, 400  # a swap's work is the products, and this overhead
_GREEDY_TIME_SHARE, _SWAP_TIME_SHARE = 1 / 2, 1 / 3  # so that a short time limit still leaves a bound
_BEST_ASSEMBLY_TIME_SHARE = 0.5  # where the model of greedy assembly is still to come
_SWAPS_A_SUBSET = 50  # the search before the MIP grows with the model, which it is to shorten
_MOST_SUBSETS_FOR_GUIDE = {"mip": 400, "lp": 7_000}  # a guide must leave the heuristic most of the time
_MOST_SUBSETS_FOR_AUTO = 100_000  # a larger model takes too much memory beside the search
_SUBSETS_A_SECOND = 2_500  # of a larger model, not even the relaxation is solved in time


def construct_and_bound(instance: Modules, run: Run) -> tuple[Search, Ascent]:
    """A fixed work budget on one thread, so that an easy instance has the same answer every time."""
    greedy.solve(instance, run.within(_GREEDY_TIME_SHARE * run.seconds_left), Parameters())
    search, ascent = Search(instance, SearchParameters()), ascent_for(instance)
    swaps = min(_FIRST_SWAP_WORK / (_SWAP_OVERHEAD + len(instance._demand)), swaps_before_mip(instance))
    if not must_repeat(run):  # or the last swap could end the run before it has a bound
        search.work(run.within(_SWAP_TIME_SHARE * run.seconds_left), swaps)
    ascent.work(run, _FIRST_ASCENT)
    return search, ascent


def guide(instance: Modules, run: Run) -> None:
    prove_by_counting(instance, run)
    if run.should_stop():
        return
    construct_and_bound(instance, run)
    if (subsets := subset_count(instance)) <= _MOST_SUBSETS_FOR_GUIDE["mip"]:
        prove_by_mip(instance, run)
    elif subsets <= _MOST_SUBSETS_FOR_GUIDE["lp"]:
        _solve(_mip_of_best_assembly(instance, run), instance, run, relaxed=True)


def swaps_before_mip(instance: Modules) -> int:
    """The MIP proves far sooner from a good stock."""
    return _SWAPS_A_SUBSET * subset_count(instance)


def can_model(instance: Modules, seconds: float) -> bool:
    """Whether the model of best assembly is small enough to be worth building, with so much time left."""
    most = min(_MOST_SUBSETS_FOR_AUTO, _SUBSETS_A_SECOND * (1 + seconds))
    return subset_count(instance, bundles(instance)) <= most


def prove_by_mip(instance: Modules, run: Run, solver: Solver = "highs") -> None:
    """Under greedy assembly the far smaller model of best assembly goes first. Its bound holds for both."""
    if run.should_stop():
        return
    fits = _mip().why_not_applicable(instance) is None
    if instance.assembly == "greedy" and run.solution is not None:
        share = _BEST_ASSEMBLY_TIME_SHARE if fits else 1
        _solve(_mip_of_best_assembly(instance, run), instance, run.within(share * run.seconds_left), solver)
    if fits:
        _solve(_mip(), instance, run, solver)


def _mip() -> Formulation[Modules, Parameters]:
    formulation: Formulation[Modules, Parameters] = load("models.modules.mip:METHOD")
    return formulation


def _mip_of_best_assembly(instance: Modules, run: Run) -> Formulation[Modules, Parameters]:
    mip, relaxed = _mip(), instance.replace(assembly="best")

    def decode(model: Model, _: Modules) -> ModuleStock:
        stock: ModuleStock = mip.decode(model, relaxed)
        return run.solution if instance.violations(stock) else stock

    return dataclasses.replace(
        mip,
        formulate=lambda _, parameters: mip.formulate(relaxed, parameters),
        encode=lambda model, _, stock: mip.encode(model, relaxed, stock),
        decode=decode,
    )


def _solve(
    mip: Formulation[Modules, Parameters],
    instance: Modules,
    run: Run,
    solver: Solver = "highs",
    relaxed: bool = False,
) -> None:
    if not run.should_stop():
        solve = load("models.solvers.bridge:solve_formulation")
        solve(mip, instance, run, Parameters(), solver, name="mip", relaxed=relaxed)
