import changeover_truth as truth
import pytest

from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.data.changeover.network import Network
from shopbound.hybrid.changeover.relaxation import Relaxation
from shopbound.metaheuristics.changeover.tours.beam import beam_search
from shopbound.metaheuristics.changeover.tours.search import TourSearch


def beam_cost(instance, width):
    """By the instance's own scorer, which refuses a sequence that breaks a rule."""
    network, run, tours = Network(instance), Run(instance, Settings(time_limit=600)), []
    assignment = Relaxation(network, run).solution
    search = TourSearch(network, run, assignment)
    search.keep = tours.append
    list(beam_search(search, assignment, width))
    return instance.score(network.solution(*tours))


@pytest.mark.parametrize("seed", range(10))
def test_a_beam_that_holds_every_state_finds_the_optimum(seed):
    instance, matrix, precedence = truth.clustered(seed, 6, pairs=3)
    assert beam_cost(instance, 400) == truth.held_karp(matrix, precedence)


@pytest.mark.parametrize("seed", range(10))
def test_the_narrowest_beam_meets_no_dead_end(seed):
    instance, matrix, precedence = truth.clustered(seed, 12, pairs=10)
    assert beam_cost(instance, 1) >= truth.held_karp(matrix, precedence)
