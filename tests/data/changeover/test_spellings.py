"""The two ways in which Unicode writes an accent name one level."""

import shopbound

WHOLE, IN_PARTS = "cr\u00e8me", "cre\u0300me"


def changeover(levels, stage=(), **rules):
    batches = [{"id": f"b{k}", "levels": [level]} for k, level in enumerate(levels)]
    return shopbound.Changeover(stages=[{"name": "color", **dict(stage)}], batches=batches, **rules)


def test_a_change_between_them_is_free():
    assert changeover([WHOLE, IN_PARTS, "red"]).score({"sequence": ["b0", "b1", "b2"]}) == 1
    assert changeover([WHOLE], start=[IN_PARTS]).score({"sequence": ["b0"]}) == 0


def test_so_it_is_on_a_line():
    week = shopbound.Scheduling(
        stages=[{"name": "color"}],
        lines=[{"name": "L", "start": [IN_PARTS], "end": [IN_PARTS]}],
        jobs=[{"id": f"j{k}", "levels": [it], "duration": 1} for k, it in enumerate([WHOLE, IN_PARTS])],
    )
    assert week.score({"lines": {"L": ["j0", "j1"]}}) == 0


def test_a_spelling_that_stands_alone_is_kept():
    assert changeover([IN_PARTS, "red"]).batches[0].levels == (IN_PARTS,)


def test_a_matrix_may_tell_them_apart():
    stage = {"levels": [WHOLE, IN_PARTS], "setup": [[0, 7], [7, 0]]}
    assert changeover([WHOLE, IN_PARTS], stage).score({"sequence": ["b0", "b1"]}) == 7
