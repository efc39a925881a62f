"""Why no sequence can keep the rules, where a plain reason exists."""

import numpy as np

from shopbound.core.arrays import Flags
from shopbound.core.wording import listed
from shopbound.data.changeover.instance import Changeover
from shopbound.data.changeover.precedence import find_cycle

NO_PLAIN_REASON = (
    "every order of the batches makes a forbidden change or breaks a precedence. Relax one of them."
)


def obstacle(instance: Changeover) -> str | None:
    """A proof of infeasibility in a planner's words, or None. None does not mean feasible."""
    if why := explain_cycle(instance):
        return why
    if not instance._forbids_changes:
        return None
    return next(filter(None, (_stage_obstacle(instance, k) for k in range(len(instance.stages)))), None)


def explain_cycle(instance: Changeover) -> str | None:
    """Precedence that goes round in a circle, in a planner's words."""
    cycle = find_cycle(instance.precedence or ())
    if cycle is None:
        return None
    return f"the precedence goes round in a circle, {' before '.join(map(repr, cycle))}. Remove one of these."


def _stage_obstacle(instance: Changeover, k: int) -> str | None:
    stage, start = instance.stages[k], instance.start[k] if instance.start else None
    if stage.setup is None:
        return None
    levels = list(dict.fromkeys(batch.levels[k] for batch in instance.batches))
    used = [stage._index[level] for level in levels]
    allowed = ~np.isnan(stage._matrix[np.ix_(used, used)]) & ~np.eye(len(used), dtype=bool)
    mend = "Allow one of these changes."
    for links, verb, place in ((allowed.T, "precede", "first"), (allowed, "follow", "last")):
        stranded = [level for level, ways in zip(levels, links, strict=True) if not ways.any()]
        if len(levels) > 1 and len(stranded) > (not instance.cyclic):
            why = f"a cycle has no {place} batch" if instance.cyclic else f"only one can come {place}"
            return f"no other {stage.name} in the orders may {verb} {listed(stranded)}, and {why}. {mend}"
    reach = _reachable(allowed)
    if start is not None:
        first = ~np.isnan(stage._matrix[stage._index[start], used])
        if missed := [level for level, ways in zip(levels, reach[first].T, strict=True) if not ways.any()]:
            return (
                f"no allowed changes lead from the start's {stage.name} {start!r} to {listed(missed)}. {mend}"
            )
    for a, b in np.argwhere(~reach if instance.cyclic else ~reach & ~reach.T)[:1]:
        back = ", as a cycle needs" if instance.cyclic else " or back"
        return f"no allowed changes of {stage.name} lead from {levels[a]!r} to {levels[b]!r}{back}. {mend}"
    number = {level: i for i, level in enumerate(levels)}
    for earlier, later in instance.precedence or ():
        a, b = instance._levels_of[earlier][k], instance._levels_of[later][k]
        if not reach[number[a], number[b]]:
            return (
                f"{earlier!r} must run before {later!r}, but no allowed changes of {stage.name} lead "
                f"from {a!r} to {b!r}. Allow one, or remove the precedence."
            )
    return None


def _reachable(allowed: Flags) -> Flags:
    """Warshall's closure, eight levels to a byte."""
    reach = np.packbits(allowed | np.eye(len(allowed), dtype=bool), axis=1, bitorder="little")
    for via in range(len(allowed)):
        reach[reach[:, via // 8] >> via % 8 & 1 == 1] |= reach[via]
    return np.unpackbits(reach, axis=1, count=len(allowed), bitorder="little").astype(bool)
