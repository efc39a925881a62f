"""Words of the form KEY=VALUE, as flags and a method's brackets hold them."""

from collections.abc import Iterable

from shopbound.core.errors import InputError


def key_values(place: str, words: Iterable[str], form: str = "KEY=VALUE") -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        key, equals, value = (part.strip() for part in word.partition("="))
        if not (key and equals and value):
            raise InputError(f"{place}: write {word!r} as {form}.")
        if key in pairs:
            raise InputError(f"{place}: {key!r} is given twice. Give it once.")
        pairs[key] = value
    return pairs
