"""What a schedule comes to, in a planner's words: lateness, changeover, savings and the trade-off."""

from shopbound.core.wording import Cell, counted, joined, show_number
from shopbound.data.scheduling import Schedule, Scheduling, baselines, scoring
from shopbound.data.scheduling.timetable import Entry, timetable


def findings(
    instance: Scheduling, schedule: Schedule, lines: dict[str, list[Entry]]
) -> list[tuple[str, Cell]]:
    clock, entries = instance._wall_clock, [it for own in lines.values() for it in own]
    done = clock.show(max(it.ends for it in entries), is_end=True)
    when = f"done after {done} {clock.unit}"
    if clock.begin:
        when = f"from {clock.begin:%a %d %b %Y %H:%M} to {done}"
    size = f"{len(instance.jobs):,} on {counted(len(lines), 'line')}"
    facts: list[tuple[str, Cell]] = [("Orders", f"{size}, {when}")]
    if _has_due_dates(instance):
        late = [it.late_by for it in entries if it.late_by]
        lateness = f"{counted(len(late), 'order')}, by {clock.length(sum(late))} in all"
        facts.append(("Late", lateness if late else "none"))
    changes = [it.change for it in entries if it.change]
    facts.append(("Changeover", f"{clock.length(sum(changes))}, in {counted(len(changes), 'change')}"))
    cost = scoring.objective(instance, schedule)
    if any(job.due is not None or job.deadline is not None for job in instance.jobs):
        saving = _saving(instance, cost, baselines.by_due_date(instance))
        facts.append(("Against running by due date", saving))
    facts.append(("Against running as listed", _saving(instance, cost, baselines.as_listed(instance))))
    return [*facts, ("Trade-off", _trade_off(instance))]


def _has_due_dates(instance: Scheduling) -> bool:
    return any(job.due is not None for job in instance.jobs)


def _saving(instance: Scheduling, cost: float, other: Schedule) -> str:
    if broken := scoring.violations(instance, other):
        return f"that breaks a rule, as {broken[0]}"
    clock, theirs = instance._wall_clock, scoring.objective(instance, other)
    entries = [it for own in timetable(instance, other).values() for it in own]
    has = f"{clock.length(sum(it.change for it in entries))} of changeover"
    if _has_due_dates(instance):
        has += f" and {counted(sum(it.late_by > 0 for it in entries), 'late order')}"
    if theirs > cost:
        verdict = f"saves {_cost(theirs - cost)} ({100 * (theirs - cost) / theirs:.1f}%)"
    else:
        verdict = "saves nothing" if theirs == cost else f"costs {_cost(cost - theirs)} more"
    return f"{verdict}; that would cost {_cost(theirs)}, with {has}"


def _cost(value: float) -> str:
    """Run times from rates have endless decimals, which say nothing beside a large cost."""
    return show_number(round(value, 1) if value >= 100 else value)


def _trade_off(instance: Scheduling) -> str:
    unit, costs = instance._wall_clock.unit[:-1], instance.costs
    weighed = " (times its penalty)" * any(job.penalty != 1 for job in instance.jobs)
    meanings = {
        "changeover": f"each {unit} of changeover",
        "tardiness": f"each {unit} that an order is late{weighed}",
        "late": f"each late order{weighed}",
        "makespan": f"each {unit} until the last line is done",
    }
    moot = () if _has_due_dates(instance) else ("tardiness", "late")
    prices = {kind: price for kind, price in costs.items() if price and kind not in moot}
    paid = [f"{show_number(price)} for {meanings[kind]}" for kind, price in prices.items()]
    text = (
        f"the objective counts {joined(paid)}." if paid else "nothing has a price, so any schedule will do."
    )
    if not _has_due_dates(instance):
        return f"{text} To be done sooner, give --cost changeover=1 --cost makespan=1."
    change, tardiness = costs.get("changeover", 0), costs.get("tardiness", 0)
    if not (tardiness or costs.get("late")):
        text += " Lateness is free."
    elif not change:
        text += " Changeover is free."
    higher = 10 * (tardiness or change or 1)  # a step large enough to show in the schedule
    flags = " ".join(
        f"--cost {kind}={price:g}" for kind, price in (costs | {"tardiness": higher}).items() if price
    )
    return f"{text} To weigh lateness more, give {flags}."
