"""A plan as people see it, with the figures that take a solver: what its bottlenecks cost."""

import dataclasses

from shopbound.data.flow_shop import FlowShop, Plan, presenting, scoring
from shopbound.data.presentation import Presentation, Sheet
from shopbound.data.run import Run
from shopbound.data.settings import Settings
from shopbound.models.flow_shop.bottlenecks import bottlenecks

_SECONDS = 1.0  # this comes after the time limit, and after Ctrl-C
_CAVEAT = (
    "priced by an LP that keeps this plan's set-ups and allows fractions. "
    "A minute stands for the unit that the capacities are in."
)


def present(instance: FlowShop, solution: Plan) -> Presentation:
    plant, shown = instance._plant, presenting.present(instance, solution)
    run = Run(instance, Settings(time_limit=_SECONDS))
    found, complete = bottlenecks(plant, scoring.quantities_of(plant, solution), run)
    if not found:
        why = "none (an LP figure)" if complete else "not worked out, as the LP takes over a second"
        return dataclasses.replace(shown, facts=[*shown.facts, ("Bottlenecks", why)])
    rows = [
        [plant.machines[m], presenting.period_cell(plant, t), presenting.figure(float(f"{saving:.4g}"))]
        for saving, m, t in found
    ]
    sheet = Sheet("Bottlenecks", ["machine", "period", "one more minute saves (LP figure)"], rows)
    listed = f"{len(found):,}" if complete else f"the {len(found):,} that were worked out within a second"
    facts = [*shown.facts, ("Bottlenecks", f"{listed}, {_CAVEAT}")]
    return dataclasses.replace(shown, facts=facts, sheets=[*shown.sheets, sheet])
