"""The methods for module stock selection."""

from shopbound.hybrid.method_table import MethodTable

METHODS = MethodTable(
    methods={
        "auto": "hybrid.modules.auto:METHOD",
        "mip": "models.modules.mip:METHOD",
        "greedy": "metaheuristics.modules.greedy:METHOD",
        "agard-ga": "metaheuristics.modules.agard_ga:METHOD",
        "local-search": "metaheuristics.modules.local_search:METHOD",
    },
    guide="hybrid.modules.bounds:guide",
    bounds={
        "counting": "models.modules.counting:prove_by_counting",
        "lagrangian": "models.modules.lagrangian:prove_by_prices",
    },
    front="hybrid.modules.front:TRADEOFF",
)
