import random
from contextlib import suppress

import pytest

import shopbound
from shopbound import InputError

SYMMETRIC = ((0, 1, 2, 3), (1, 0, 4, 5), (2, 4, 0, 6), (3, 5, 6, 0))
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3  1 0 4 5  2 4 0 6  3 5 6 0",
    "UPPER_ROW": "1 2 3  4 5  6",
    "LOWER_ROW": "1  2 4  3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3  0 4 5  0 6  0",
    "LOWER_DIAG_ROW": "0  1 0  2 4 0  3 5 6 0",
    "UPPER_COL": "1  2 4  3 5 6",
    "LOWER_COL": "1 2 3  4 5  6",
    "UPPER_DIAG_COL": "0  1 0  2 4 0  3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3  0 4 5  0 6  0",
}


def tsplib(kind, size, weights, section, numbers, layout="FULL_MATRIX"):
    header = f"NAME: sample\nTYPE: {kind}\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: {weights}\n"
    return f"{header}EDGE_WEIGHT_FORMAT: {layout}\n{section}\n" + numbers.replace("  ", "\n") + "\nEOF\n"


def explicit(kind, size, numbers, layout="FULL_MATRIX"):
    return tsplib(kind, size, "EXPLICIT", "EDGE_WEIGHT_SECTION", numbers, layout)


def points(weights, *coordinates):
    numbers = "  ".join(f"{node} {point}" for node, point in enumerate(coordinates, 1))
    return tsplib("TSP", len(coordinates), weights, "NODE_COORD_SECTION", numbers, "FUNCTION")


ATSP = explicit("ATSP", 3, "9999 1 7  8 9999 0  3 5 9999")
SOP = explicit("SOP", 4, "4  0 1 2 1000000  -1 0 -1 4  -1 5 0 6  -1 -1 -1 0")


@pytest.fixture
def read(tmp_path):
    def read(content, name="sample.tsp"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return shopbound.read(tmp_path / name)

    return read


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_explicit_layout(read, layout):
    assert read(explicit("TSP", 4, LAYOUTS[layout], layout)).stages[0].setup == SYMMETRIC


def test_an_atsp_is_a_wheel_whose_rows_are_from(read):
    instance = read(ATSP, "SAMPLE.ATSP")
    assert [instance.score({"sequence": tour}) for tour in ([1, 2, 3], [1, 3, 2])] == [1 + 0 + 3, 7 + 5 + 8]


def test_a_sop_is_an_open_sequence_with_precedence(read):
    instance = read(SOP, "sample.sop")
    assert instance.score({"sequence": [1, 3, 2, 4]}) == 2 + 5 + 4
    assert instance.violations({"sequence": [1, 2, 3, 4]})


@pytest.mark.parametrize(
    ("weights", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 rounds up, not to even
        ("EUC_2D", "-1e1 0", "-9 1", 1),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "1.3 -2.3", 4),
        ("MAX_2D", "0 0", "1.3 -2.3", 2),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_3D", "0 0 0", "2 3 6", 11),
        ("MAX_3D", "0 0 0", "2 3 6", 6),
        ("ATT", "0 0", "10 0", 4),
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "0 1.30", 167),  # a degree and 30 minutes of the equator are 166.99 km
        ("GEO", "-0.45 10", "0.45 10", 167),
    ],
)
def test_each_coordinate_type(read, weights, first, second, distance):
    assert read(points(weights, first, second)).stages[0].setup == ((0, distance), (distance, 0))


@pytest.mark.parametrize(
    "content",
    [
        ATSP.replace("\n", "\r\n").encode("utf-16"),
        ATSP.replace("\n", "\r").encode("utf-8-sig"),
        ATSP.replace(":", " :").replace(" ", "\t").replace("\n", " \n\n "),
        ATSP.lower(),
        ATSP.removesuffix("\nEOF\n"),
        ATSP.replace("\nEOF", " EOF"),
        ATSP + "\x1a\0\0",
        ATSP.replace("SECTION\n", "SECTION: ").replace(" 7\n", "\n7 "),
        ("COMMENT: Grötschel: 3 nodes\n" + ATSP).encode("latin-1"),
        ATSP.replace("EOF", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 1\nEOF"),
    ],
    ids=range(10),
)
def test_files_as_people_save_them(read, content):
    assert read(content) == read(ATSP)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (ATSP[:-12], "line 9: EDGE_WEIGHT_SECTION ends after 7 numbers.*cut short"),
        (ATSP.replace("DIMENSION: 3", "DIMENSION: 2"), "more than the 4 numbers"),
        (ATSP.replace("DIMENSION: 3", "DIMENSION: 2000000000"), "DIMENSION: .* from 1 to 3,000"),
        (ATSP.replace("DIMENSION: 3", "DIMENSION: 3000"), "ends after 9 numbers"),
        (points("GEO", "0 0").replace("DIMENSION: 1", "DIMENSION: 85900"), "from 1 to 3,000"),
        (ATSP.replace(" 5 ", " five "), "line 9: 'five' is not a number"),
        (ATSP.replace(" 5 ", " nan "), "line 9: 'nan' is not a number"),
        (ATSP.replace(" 5 ", " -1 "), "row 3, column 2 holds -1"),
        (ATSP.replace("ATSP", "CVRP"), "TYPE: should be ATSP, TSP or SOP"),
        (ATSP.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "FIXED_EDGES_SECTION is not supported"),
        (ATSP.replace("EOF", "EDGE_WEIGHT_SECTION\n1"), "line 10: EDGE_WEIGHT_SECTION appears twice"),
        (points("XRAY1", "0 0"), "EDGE_WEIGHT_TYPE: should be"),
        (points("GEO", "0 0", "1 1").replace("2 1 1", "1 1 1"), "one line for each node"),
        ("", "no DIMENSION"),
    ],
    ids=range(14),
)
def test_a_fault_is_named_with_its_place(read, content, said):
    with pytest.raises(InputError, match=f"sample.tsp: .*{said}"):
        read(content)


@pytest.mark.filterwarnings("error")
def test_only_input_errors_come_of_spoiled_files(read):
    rng = random.Random(0)
    samples = [ATSP, SOP, points("GEO", "1 2", "3 4"), explicit("TSP", 4, LAYOUTS["LOWER_ROW"], "LOWER_ROW")]
    scraps = [*"\0\n :-.0٣é", "", "-1", "1e308", "inf", "9" * 400, "EOF", "SOP", "EUC_3D", "\nA_SECTION\n"]
    for _ in range(1500):
        text = rng.choice(samples)
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(scraps) + text[at + rng.choice([0, 1, 1, 4]) :]
        with suppress(InputError):
            assert read(text).batches
