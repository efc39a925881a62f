import contextlib
import random

import pytest

import shopbound

ITEMS = range(1, 18)  # more than one block of 15
LINES = [
    "   17    2",
    "    1",
    "  900",
    *(f" 1.00 {i}.50  {10 + i}. {100 + i}." for i in ITEMS),
    *(" ".join(str(10 * i + t) for i in block) for block in (ITEMS[:15], ITEMS[15:]) for t in (1, 2)),
    "A trailer about the 17 items",
]
TEXT = "\r\n".join(LINES) + "\r\n\x1a\0\0"


def read(tmp_path, text, encoding="latin-1"):
    (tmp_path / "X1.DAT").write_bytes(text.encode(encoding))
    return shopbound.read(tmp_path / "X1.DAT")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_blocks_of_demand_go_to_the_right_items(tmp_path, encoding):
    instance = read(tmp_path, TEXT, encoding)
    assert [(it.name, it.demand, it.holding_cost) for it in instance.products] == [
        (str(i), (10 * i + 1, 10 * i + 2), i + 0.5) for i in ITEMS
    ]
    (machine,) = instance.workshops[0].machines
    assert (machine.name, machine.capacity, instance.whole_units) == ("machine", 900, False)
    assert machine.operations["16"].to_dict() == {"time": 1, "cost": 0, "setup_time": 26, "setup_cost": 116}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("\n".join(LINES[:-2]), "ends before item 16's demand in period 2"),
        (TEXT.replace("900", "-900"), "line 3: the capacity"),
        (TEXT.replace("A trailer", "5"), "more figures"),
        ("999999999 999999999 1 1", "too large"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, text, said):
    with pytest.raises(shopbound.InputError, match=said):
        read(tmp_path, text)


def test_only_input_errors_come_out(tmp_path):
    rng = random.Random(0)
    for _ in range(300):
        start = rng.randrange(rng.choice([12, len(TEXT)]))
        junk = rng.choice(["", "0", "-", "1e999", "nan", "²", "\0", " 7 ", ".", "9" * 5000])
        with contextlib.suppress(shopbound.InputError):
            assert read(tmp_path, TEXT[:start] + junk + TEXT[start + rng.randrange(4) :]).products
