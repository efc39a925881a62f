"""The two problem sets of P. R. McMullen, Production Planning & Control 9(5), 1998, pages 504 to 510.

The demands are from Tables I and II of Nazar and Pillai. Their Table I repeats row C as row D: the
demand here is the one that fits its count of solutions and the sequences of Tables III and V.
"""

from functools import partial

from shopbound.data.mixed_model.instance import MixedModel

WEIGHTS = {"variation": (0, 1), "weighted": (14.2755, 3)}

DEMANDS = {
    "1A": (20, 0, 0, 0, 0),
    "1B": (16, 1, 1, 1, 1),
    "1C": (15, 2, 1, 1, 1),
    "1D": (13, 4, 1, 1, 1),
    "1E": (10, 5, 2, 2, 1),
    "1F": (8, 7, 2, 2, 1),
    "1G": (6, 6, 5, 2, 1),
    "1H": (5, 5, 5, 3, 2),
    "1I": (5, 4, 4, 4, 3),
    "1J": (4, 4, 4, 4, 4),
    "2A": (20, 0, 0, 0, 0, 0, 0, 0, 0, 0),
    "2B": (11, 1, 1, 1, 1, 1, 1, 1, 1, 1),
    "2C": (10, 2, 1, 1, 1, 1, 1, 1, 1, 1),
    "2D": (9, 3, 1, 1, 1, 1, 1, 1, 1, 1),
    "2E": (8, 4, 1, 1, 1, 1, 1, 1, 1, 1),
    "2F": (7, 5, 1, 1, 1, 1, 1, 1, 1, 1),
    "2G": (6, 5, 2, 1, 1, 1, 1, 1, 1, 1),
    "2H": (5, 5, 3, 1, 1, 1, 1, 1, 1, 1),
    "2I": (4, 4, 4, 2, 1, 1, 1, 1, 1, 1),
    "2J": (2, 2, 2, 2, 2, 2, 2, 2, 2, 2),
}


def problems(objective: str) -> list[MixedModel]:
    """Both sets, under one of the paper's two objectives."""
    setup_weight, variation_weight = WEIGHTS[objective]
    return [
        MixedModel(
            name=f"mcmullen-{label}-{objective}",
            demand={str(number): units for number, units in enumerate(demand, 1)},
            setup_weight=setup_weight,
            variation_weight=variation_weight,
        )
        for label, demand in DEMANDS.items()
    ]


SUITES = {f"mcmullen-{objective}": partial(problems, objective) for objective in WEIGHTS}
