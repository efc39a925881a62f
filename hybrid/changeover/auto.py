"""`auto` for changeover: bounds steer the search, and the search's tours shrink the proof."""

from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain, islice

from shopbound.core.interpreting import compiled_only
from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.network import Network
from shopbound.hybrid.changeover import unit_stages
from shopbound.hybrid.changeover.exact_phase import eliminate_arcs_and_prove
from shopbound.hybrid.changeover.relaxation import Relaxation, open_network
from shopbound.hybrid.changeover.tuning import TUNING
from shopbound.hybrid.threads import Scheduler, advance
from shopbound.metaheuristics.changeover.tours.schedules import evolutionary, widening
from shopbound.metaheuristics.changeover.tours.search import TourSearch


def solve(instance: Changeover, run: Run, _: Parameters) -> None:
    with compiled_only() if len(instance.batches) > TUNING.most_interpreted_batches else nullcontext():
        _solve(instance, run)


def _solve(instance: Changeover, run: Run) -> None:
    """Each phase returns at once if the run has stopped, as it does when bound and tour meet."""
    # 1. Construct: the network, the counting bound and, for two unit stages, a sequence of trails.
    network = open_network(instance, run)
    if network is None:
        return
    trails = unit_stages.construct_trails(network, run)
    if run.should_stop():
        return

    # 2. Relax: the assignment bound. Its duals tell the search which arcs to try.
    relaxation = Relaxation(network, run)
    if run.should_stop():
        return

    # 3. Search: a first tour now, and better ones beside all that follows.
    search = _Search(network, run, relaxation, trails)
    search.work(run, TUNING.first_tour_steps)
    if run.solution is None:
        _offer_listed_order(instance, run)

    # 4. Ascend towards the Held-Karp bound, whose duals are far better guides.
    if network.nodes >= TUNING.fewest_ascent_nodes:
        relaxation.ascend(run, TUNING.first_ascent)

    with Scheduler(
        run.within(), search, lambda: _Search(network, run, relaxation), _steps_in_turns(network)
    ) as scheduler:
        # 5. Tighten the relaxation to the subtour LP.
        _tighten(network, relaxation, scheduler)
        # 6. Eliminate the arcs that no better tour can use, and 7. prove on those that are left.
        eliminate_arcs_and_prove(network, relaxation, scheduler)


class _Search:
    """The evolutionary tour search on the relaxation's latest duals, in step with any trail search."""

    def __init__(
        self, network: Network, run: Run, relaxation: Relaxation, trails: Iterator[None] | None = None
    ) -> None:
        self.rounds = 0

        def steps() -> Iterator[None]:
            search = TourSearch(network, run.within(), relaxation.solution)
            tours = evolutionary(search, lambda: relaxation.solution)
            if _suits_beams(network):
                tours = chain(islice(tours, TUNING.first_tour_steps), _beams(search, relaxation), tours)
            for _ in tours if trails is None else zip(tours, trails, strict=False):
                search.offer_if_due()
                self.rounds = search.rounds
                yield

        self._steps = steps()

    def work(self, run: Run, steps: int | None = None) -> None:
        advance(self._steps, run, steps)


def _suits_beams(network: Network) -> bool:
    is_scattered = len(network.precedence.pairs) >= TUNING.fewest_beam_pairs and network.has_few_precedences
    return is_scattered and not network.by_stage and network.nodes in TUNING.beam_nodes


def _beams(search: TourSearch, relaxation: Relaxation) -> Iterator[None]:
    """They look ahead by the assignment, which misleads them on clustered costs."""
    if not relaxation.is_clustered and relaxation.first_solution.support is not None:
        yield from widening(search, relaxation.first_solution)


def _offer_listed_order(instance: Changeover, run: Run) -> None:
    """Where the rules leave few sequences, the planner's own may be one that no search finds."""
    listed = BatchSequence(sequence=tuple(batch.id for batch in instance.batches))
    if not instance._violations(listed):
        run.offer(listed)


def _tighten(network: Network, relaxation: Relaxation, scheduler: Scheduler[_Search]) -> None:
    run, is_lp_slow = scheduler.proof, network.nodes > TUNING.slow_lp_nodes
    if unit_stages.needs_trail_model(network):
        scheduler.wait_for_search(TUNING.most_steps_before_proof)
        unit_stages.solve_trail_model(network, run)
    if network.nodes >= TUNING.fewest_ascent_nodes:
        _give_rounds(scheduler, TUNING.rounds_before_slow_lp if relaxation.is_clustered else 1)
        if relaxation.is_clustered:
            relaxation.ascend(run, TUNING.second_ascent)
    for _ in relaxation.tighten(run):
        if is_lp_slow:
            scheduler.give_turn(TUNING.steps_an_lp_round)
    scheduler.give_turn(_steps_before_proof(network))


def _give_rounds(scheduler: Scheduler[_Search], rounds: int) -> None:
    """The search goes on until it has bred so many populations, unless it has a thread."""
    while (
        scheduler.search_at_hand.rounds < rounds
        and not scheduler.is_parallel
        and not scheduler.proof.should_stop()
    ):
        scheduler.give_turn(1)


def _steps_before_proof(network: Network) -> int:
    return min(TUNING.steps_a_node_before_proof * network.nodes, TUNING.most_steps_before_proof)


def _steps_in_turns(network: Network) -> int:
    if network.nodes > TUNING.slow_lp_nodes or unit_stages.needs_trail_model(network):
        return 0
    return _steps_before_proof(network) + TUNING.small_network_steps_in_turns


METHOD = Algorithm(
    summary="Bounds and search side by side, until the optimum is proved.", parameters=Parameters, solve=solve
)
