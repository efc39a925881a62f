"""Why no schedule exists, as a few jobs and rules that clash."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.sparse import csgraph

from shopbound.core.arrays import Ints
from shopbound.core.run import Run
from shopbound.core.wording import joined, listed, show_number
from shopbound.data.scheduling import Scheduling, scoring
from shopbound.data.scheduling.shop import Shop
from shopbound.models.scheduling.beam import Beam
from shopbound.models.scheduling.quick_bounds import capacity

_WIDTH = 50_000  # enough to settle a dozen jobs on a few lines
_JOBS_A_WINDOW = 12
_MOST_STATES_WITH_DETOURS = 600  # all shortest paths then take under a second
_MOST_RELEASES = 50  # from which the work due is added up
_MOST_NAMED = 12


def plain_clash(instance: Scheduling) -> str | None:
    """One that takes no search: a job that fits nowhere, or more work than the lines have time for."""
    shop = instance._shop
    ends = shop.earliest_ends().min(axis=0)
    for job in np.flatnonzero(ends == np.inf):
        return f"every change to job {instance.jobs[job].id!r} is forbidden, on each line that can run it."
    for job in np.flatnonzero(ends > shop.deadline):
        soonest, deadline = instance._clock.time(ends[job]), instance.jobs[job].deadline or 0
        return (
            f"job {instance.jobs[job].id!r} cannot end before {show_number(soonest)}, "
            f"and its deadline is {show_number(deadline)}."
        )
    return _overload(instance)


def _overload(instance: Scheduling) -> str | None:
    """Tried on all lines together, and on each line with the jobs that only it can run."""
    shop, time = instance._shop, instance._clock.time
    is_able, work = shop.duration < np.inf, shop.duration.min(axis=0)
    by_deadline = np.argsort(shop.deadline)[: np.count_nonzero(shop.deadline < np.inf)]
    found = []
    for lines in [np.arange(shop.lines), *np.arange(shop.lines)[:, None]]:
        own = by_deadline[np.delete(is_able, lines, axis=0).sum(axis=0)[by_deadline] == 0]
        releases, until = np.unique(shop.release[own]), capacity(shop, shop.deadline[own], lines)
        releases = releases[:: 1 + len(releases) // _MOST_RELEASES]
        for release, before in zip(releases, capacity(shop, releases, lines), strict=True):
            counts = shop.release[own] >= release
            jobs, needed, had = own[counts], np.cumsum(work[own[counts]]), until[counts] - before
            for k in np.flatnonzero(needed > had + 1e-15 * until[counts] * shop.lines)[:1]:
                found.append((k, lines.tolist(), jobs[: k + 1].tolist(), release, needed[k], had[k]))
    if not found:
        return None
    _, lines, jobs, release, needed, had = min(found)
    who = f"line {instance.lines[lines[0]].name!r} has" if len(lines) == 1 else "the lines have"
    figures = (needed, release, shop.deadline[jobs[-1]], had)
    running, begins, ends, room = (show_number(time(it)) for it in figures)
    return (
        f"jobs {_ids(instance, jobs)} take {running} to run between {begins} and the deadline at {ends}, "
        f"and {who} only {room}."
    )


def deadline_clash(instance: Scheduling, run: Run) -> str | None:
    """A few jobs that cannot all meet their deadlines, whatever else runs or does not."""
    shop = instance._shop
    if not (shop.deadline < np.inf).any():
        return None
    relaxed = _with_detours(shop)

    def clash(jobs: Sequence[int]) -> bool:
        return _has_no_schedule(_only(relaxed, np.array(jobs)), run)

    for window in _windows(shop):
        if run.should_stop():
            break
        if clash(window):
            jobs = _irreducible(window, clash, run)
            return f"{_deadlines(instance, jobs)}, {_given(shop, jobs)}."
    return None


def explain(instance: Scheduling, run: Run) -> str:
    """For an instance that is known to have no schedule."""
    if why := plain_clash(instance) or deadline_clash(instance, run):
        return why
    shop = instance._shop

    def clash(jobs: Sequence[int]) -> bool:
        kept = np.isin(np.arange(shop.jobs), jobs)
        return _has_no_schedule(shop._replace(deadline=np.where(kept, shop.deadline, np.inf)), run)

    timed = np.flatnonzero(shop.deadline < np.inf).tolist()
    if timed and not clash([]):
        jobs = _irreducible(timed, clash, run)
        return f"{_deadlines(instance, jobs)} beside the other jobs, {_given(shop, range(shop.jobs))}."
    return _forbidden_clash(instance, run)


def _forbidden_clash(instance: Scheduling, run: Run) -> str:
    """Allows the forbidden changes one at a time, unless that makes a schedule possible."""
    shop = instance._shop._replace(deadline=np.full(len(instance.jobs), np.inf))
    cells = np.argwhere(shop.change == np.inf)

    def clash(kept: Sequence[int]) -> bool:
        change = np.zeros_like(shop.change)
        change[tuple(cells[list(kept)].T)] = np.inf
        return _has_no_schedule(shop._replace(change=change), run)

    levels = {state: job.levels for state, job in zip(shop.state.tolist(), instance.jobs, strict=True)}
    for line, start, end in zip(instance.lines, shop.start.tolist(), shop.end.tolist(), strict=True):
        levels |= {start: line.start or (), end: line.end or ()}
    owner = dict(zip(shop.table.tolist(), instance.lines, strict=True))
    needed = cells[_irreducible(range(len(cells)), clash, run)].tolist()
    changes = list(
        dict.fromkeys(scoring.forbidden(instance, owner[k], levels[a], levels[b]) for k, a, b in needed)
    )
    more = f"; and {len(changes) - _MOST_NAMED:,} more" if len(changes) > _MOST_NAMED else ""
    return f"every schedule makes one of these forbidden changes: {'; '.join(changes[:_MOST_NAMED])}{more}."


def _has_no_schedule(shop: Shop, run: Run) -> bool:
    """True only if that is proved."""
    for width in (_WIDTH // 500, _WIDTH):  # where there is a schedule, a narrow beam mostly finds one
        beam = Beam(shop.without_costs(), width)
        beam.by_time = True
        outcome = None if run.should_stop() else beam.search(run)
        if outcome is None or outcome.complete or outcome.is_exhaustive:
            return outcome is not None and not outcome.complete
    return False


def _irreducible(members: Sequence[int], clash: Callable[[Sequence[int]], bool], run: Run) -> list[int]:
    """Chinneck's deletion filter, on ever smaller chunks."""
    kept, size = list(members), len(members)
    while size > 1:
        size, at = math.ceil(size / 2), 0
        while at < len(kept) and not run.should_stop():
            rest = kept[:at] + kept[at + size :]
            kept, at = (rest, at) if rest and clash(rest) else (kept, at + size)
    return kept


def _with_detours(shop: Shop) -> Shop:
    """A changeover may take the shortest way through other states, so that leaving out jobs only helps."""
    change = np.zeros_like(shop.change)
    for shortest, table in zip(change, shop.change, strict=True):
        if len(table) <= _MOST_STATES_WITH_DETOURS:
            graph = csgraph.csgraph_from_dense(table[:-1, :-1], null_value=np.inf)
            shortest[:-1, :-1] = csgraph.shortest_path(graph)
    return shop._replace(change=change, end=np.full_like(shop.end, change.shape[1] - 1))


def _only(shop: Shop, jobs: Ints) -> Shop:
    by_job = ("release", "due", "deadline", "state")
    own = {name: getattr(shop, name)[jobs] for name in by_job}
    return shop._replace(duration=np.ascontiguousarray(shop.duration[:, jobs]), **own)


def _windows(shop: Shop) -> Iterator[list[int]]:
    """Jobs with deadlines close together: of all lines, then those that have only one line."""
    timed = np.argsort(shop.deadline, kind="stable")[: np.count_nonzero(shop.deadline < np.inf)]
    is_able = shop.duration[:, timed] < np.inf
    bound_to_one = [timed[own & (is_able.sum(axis=0) == 1)] for own in is_able] if shop.lines > 1 else []
    for jobs in [timed, *bound_to_one]:
        for first in range(0, max(min(1, len(jobs)), len(jobs) - _JOBS_A_WINDOW // 2), _JOBS_A_WINDOW // 2):
            yield jobs[first : first + _JOBS_A_WINDOW].tolist()


def _ids(instance: Scheduling, jobs: Sequence[int]) -> str:
    return listed([instance.jobs[job].id for job in jobs], _MOST_NAMED)


def _deadlines(instance: Scheduling, jobs: Sequence[int]) -> str:
    times = ", ".join(show_number(instance.jobs[job].deadline or 0) for job in jobs[:_MOST_NAMED])
    if len(jobs) == 1:
        return f"job {_ids(instance, jobs)} cannot meet its deadline ({times})"
    return f"jobs {_ids(instance, jobs)} cannot all meet their deadlines ({times})"


def _given(shop: Shop, jobs: Sequence[int]) -> str:
    rules = {
        "running times": True,
        "changeovers": shop.change.any(),
        "forbidden changes": (shop.change == np.inf).any(),
        "releases": shop.release[list(jobs)].any(),
        "lines that can run them": (shop.duration[:, list(jobs)] == np.inf).any(),
        "hours that the lines are open": shop.available.any() or (shop.closed < np.inf).any(),
    }
    return "given the " + joined([name for name, applies in rules.items() if applies])
