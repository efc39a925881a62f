"""Checks that every problem makes, so that they refuse in the same words."""

from collections.abc import Iterable, Sequence

from shopbound.core.errors import InputError


def check_whole(name: str, value: object, least: int, most: int | None = None, given: str = "") -> None:
    """`given` says what the limits depend on, as in "with these levels, "."""
    if not isinstance(value, int) or value < least or (most is not None and value > most):
        span = f"from {least:,}" + ("" if most is None else f" to {most:,}")
        raise InputError(f"{name}: {given}should be a whole number {span}, not {value!r}.")


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name}: should be one of {', '.join(choices)}, not {value!r}.")


def check_unique(key: str, values_by_place: Iterable[tuple[str, str]]) -> None:
    """For a record's validator, which raises ValueError."""
    first: dict[str, str] = {}
    for place, value in values_by_place:
        if first.setdefault(value, place) != place:
            raise ValueError(
                f"{first[value]} and {place}: have the same {key}, {value!r}. Give each its own."
            )
