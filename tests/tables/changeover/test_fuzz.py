"""Damaged tables give an instance or an InputError, and nothing else."""

import random
from collections import Counter
from pathlib import Path

from table_files import rewritten, workbook

from shopbound import Changeover, InputError
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution

SAMPLES = Path(__file__).parents[2] / "samples" / "tables"
ORDERS = "order,color,needs\n1,a,\n2,b,1\n3,c,\n4,c,\n5,c,\n"
TEXTS = [
    ORDERS,
    "Minutes\ncolor;a;b;c\ncode;9;17;8\na;-;5;6,5\nb;7;-;x\nc;9;4;-\n",
    ",to a,to b\nfrom a,0,1\nfrom b,2,0\n",
    "a,b,c\na,0,5,6\nb,7,0,8\nc,9,4,0\n",
    "0,5,6\n7,0,8\n9,4,0\n",
    "from,to,cost,crew\n*,*,5,1\na,b,1.5,2\nc,*,x,1\n",
    "0,1,2\na,b,1\nb,a,2\n",
    "position,batch,order,color\n1,1,1,a\n2,2,2,b\n3,b3,3,c\n4,b3,4,c\n5,b3,5,c\n",
    "1\n2\nb3\n",
    "TYPE: TOUR\nTOUR_SECTION\n1\n2\n3\n-1\n",
]
PIECES = [
    *(
        piece.encode()
        for piece in [*",,;;\t\n\n\r\"' *-.0019abx=#²٣é\x00\ufeff", "1e999", "Total", "to", "9" * 5000]
    ),
    *(b"", b"", b"\xff\xfe", b"\xe8", b"sep=;\n", b"1,234", b"#N/A"),
]


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randrange(len(content) + 1)
        content = content[:at] + rng.choice(PIECES) + content[at + rng.choice([0, 1, 1, 4, 20, 999]) :]
    return content


def outcome(read):
    try:
        read()
    except InputError:
        return "refused"
    return "read"


def test_damaged_text(tmp_path):
    rng, path, outcomes = random.Random(0), tmp_path / "t.csv", Counter()
    path.write_text(ORDERS)
    instance = Changeover.from_rows(path, by="color", id="order", after="needs")
    readers = [
        lambda: Changeover.from_rows(path, by="color", id="order", after="needs"),
        lambda: Changeover.from_rows({"color": ["a", "b"]}, by="color", changeovers={"color": path}),
        lambda: Changeover.from_matrix(path, missing="forbid"),
        lambda: instance.violations(read_solution(instance, path, TableReader())),
    ]
    for _ in range(500):
        path.write_bytes(damaged(rng.choice(TEXTS).encode(), rng))
        outcomes.update(map(outcome, readers))
    assert min(outcomes["read"], outcomes["refused"]) > 200


def test_damaged_workbooks(tmp_path):
    rng, path, outcomes = random.Random(0), tmp_path / "t.xlsx", Counter()
    xlsx = workbook(tmp_path / "whole.xlsx", Orders=[["color", "minutes"], ["red", 1], ["blue", 2.5]])
    for source in [xlsx, SAMPLES / "orders.ods", SAMPLES / "orders.xls"] * 4:
        if source.suffix == ".xls":
            content = bytearray(source.read_bytes())
            for _ in range(6):
                content[rng.randrange(len(content))] = rng.randrange(256)
            path.write_bytes(content)
        else:
            rewritten(source, path, lambda part: damaged(part, rng) if rng.random() < 0.3 else part)
        outcomes[outcome(lambda: Changeover.from_rows(path, by="color"))] += 1
    assert outcomes.keys() == {"read", "refused"}
