"""The scheduler: who searches, on which thread, and when."""

import threading
import time

import pytest

import shopbound
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.hybrid.threads import Scheduler


class Recorded:
    def __init__(self):
        self.turns, self.began, self.has_ended = [], threading.Event(), False

    def work(self, run, steps=None):
        self.turns.append(steps)
        self.began.set()
        while steps is None and not run.should_stop():
            time.sleep(0.001)
        self.has_ended = True


def new_run(**settings):
    instance = shopbound.generate("changeover", family="unit", levels=3, batches=4)
    return Run(instance, Settings(time_limit=600, **settings))


@pytest.mark.parametrize("settings", [{"threads": 1}, {"threads": 2, "iterations": 99}])
def test_without_a_spare_thread_the_search_runs_in_turns(settings):
    search = Recorded()
    with Scheduler(new_run(**settings), search, Recorded) as scheduler:
        scheduler.give_turn(3)
        scheduler.wait_for_search(4)
    assert (search.turns, scheduler.proof.threads) == ([3, 4], 1)


def test_with_a_spare_thread_the_search_runs_until_the_proof_ends():
    search, second = Recorded(), Recorded()
    with Scheduler(new_run(threads=4), search, lambda: second) as scheduler:
        scheduler.give_turn(3)
        scheduler.wait_for_search(4)
        assert search.began.wait(60)
        assert not search.has_ended
    assert (search.turns, second.turns, scheduler.proof.threads) == ([None], [4], 3)
    assert search.has_ended


def test_the_first_steps_are_taken_in_turns():
    search = Recorded()
    with Scheduler(new_run(threads=2), search, Recorded, steps_in_turns=5) as scheduler:
        for _ in range(4):
            scheduler.give_turn(3)
    assert search.turns == [3, 3, None]
