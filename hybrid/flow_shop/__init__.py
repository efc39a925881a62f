"""The methods for flow-shop planning."""

from shopbound.hybrid.method_table import MethodTable

METHODS = MethodTable(
    methods={
        "auto": "hybrid.flow_shop.auto:METHOD",
        "mip": "models.flow_shop.mip:METHOD",
        "asadi-ga": "metaheuristics.flow_shop.asadi_ga:METHOD",
        "relax-and-fix": "hybrid.flow_shop.relax_and_fix:METHOD",
    },
    guide="hybrid.flow_shop.bounds:guide",
    bounds={
        "unit-cost": "models.flow_shop.unit_costs:prove_by_unit_costs",
        "lagrangian": "models.flow_shop.lagrangian:prove_by_prices",
        "lp": "hybrid.flow_shop.bounds:prove_by_lp",
    },
    analysis="models.flow_shop.bottlenecks:bottlenecks_of",
)
