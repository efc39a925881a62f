import random

import pytest

from shopbound.core.wording import joined, shortened, show_bound, show_number, show_share_at_most


@pytest.mark.parametrize(
    ("value", "number", "bound"),
    [
        (0, "0", "0"),
        (1200, "1,200", "1,200"),
        (0.3, "0.3", "0.3"),
        (0.1 + 0.7, "0.8", "0.8"),
        (1.22215844, "1.2222", "1.2221"),
        (0.0012399, "0.00124", "0.00123"),
        (3e-9, "3e-09", "3e-09"),
        (123456789012345, "123,456,789,012,345", "123,456,789,012,345"),
    ],
)
def test_figures_are_rounded_to_nearest_and_bounds_down(value, number, bound):
    assert (show_number(value), show_bound(value)) == (number, bound)


def test_rounding_never_makes_at_least_or_at_most_untrue():
    rng = random.Random(0)
    for _ in range(2000):
        value = 10 ** rng.uniform(-8, 6)
        assert 0.98 * value < float(show_bound(value).replace(",", "")) <= value
        assert value <= float(show_share_at_most(value)[:-1].replace(",", "")) / 100 < 1.11 * value


def test_a_label_is_one_printable_line_within_its_length():
    assert shortened(" deep\n\x1b blue ", 9) == "deep blue"
    assert shortened("deep sea blue", 9) == "deep sea…"


def test_words_are_joined_as_in_a_sentence():
    assert [joined("abc"[:count], "or") for count in (1, 2, 3)] == ["a", "a or b", "a, b or c"]
