"""The named bounds, and the exact side's fixed work budget before a heuristic."""

from shopbound.core.run import Run
from shopbound.data.changeover import Changeover
from shopbound.hybrid.changeover.relaxation import Relaxation, open_network
from shopbound.hybrid.changeover.tuning import TUNING
from shopbound.hybrid.changeover.unit_stages import begin_with_trails, counts_setups
from shopbound.hybrid.threads import advance
from shopbound.metaheuristics.changeover.tours.schedules import iterated
from shopbound.metaheuristics.changeover.tours.search import TourSearch


def counting(instance: Changeover, run: Run) -> None:
    open_network(instance, run)


def assignment(instance: Changeover, run: Run) -> None:
    if network := open_network(instance, run):
        Relaxation(network, run)


def arborescence(instance: Changeover, run: Run) -> None:
    if network := open_network(instance, run):
        relaxation = Relaxation(network, run)
        relaxation.ascend(run, TUNING.first_ascent)
        relaxation.ascend(run, TUNING.second_ascent)


def subtour_lp(instance: Changeover, run: Run) -> None:
    if network := open_network(instance, run):
        advance(Relaxation(network, run).tighten(run), run)


def guide(instance: Changeover, run: Run) -> None:
    """The bounds up to the subtour LP or the trail LP, and a tour rounded from them and briefly improved."""
    network = open_network(instance, run)
    if network is None:
        return
    if counts_setups(network):
        begin_with_trails(network, run)
        return
    relaxation = Relaxation(network, run)
    if run.ledger.why_infeasible is None:
        TourSearch(network, run, relaxation.solution).offer()
    for _ in relaxation.tighten(run):
        if relaxation.lp_work > TUNING.guide_lp_work:
            break
    if not run.should_stop():
        search = TourSearch(network, run, relaxation.solution)
        advance(iterated(search), run, TUNING.guide_steps)
        search.offer()
