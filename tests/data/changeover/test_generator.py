import numpy as np
import pytest

import shopbound


def generate(**options):
    return shopbound.generate("changeover", **options)


@pytest.mark.parametrize("family", ["unit", "random", "paint"])
def test_the_seed_fixes_the_distinct_batches(family):
    first, again, other = (
        generate(family=family, levels=5, batches=99, stages=3, seed=it) for it in (1, 1, 2)
    )
    assert first == again and first.batches != other.batches
    assert len({batch.levels for batch in first.batches}) == 99
    assert [stage.setup is None for stage in first.stages] == [family == "unit"] * 3


def test_random_set_ups_run_from_1_to_the_number_of_levels():
    setup = np.array(generate(levels=12).stages[0].setup)
    assert set(setup[~np.eye(12, dtype=bool)]) == set(range(1, 13))


def test_paint_is_far_dearer_one_way_than_the_other():
    setup = np.array(generate(family="paint").stages[1].setup)
    assert (setup - setup.T).max() > 30


@pytest.mark.parametrize(
    "options", [{"levels": 3, "batches": 10}, {"levels": 10**6}, {"stages": 0}, {"family": "x"}, {"size": 3}]
)
def test_what_cannot_be_made_is_refused_by_name(options):
    with pytest.raises(shopbound.InputError, match=list(options)[-1]):
        generate(**options)
