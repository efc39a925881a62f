"""The methods for scheduling."""

from shopbound.hybrid.method_table import MethodTable

METHODS = MethodTable(
    methods={
        "auto": "hybrid.scheduling.auto:METHOD",
        "mip": "models.scheduling.mip:METHOD",
        "time-indexed": "models.scheduling.time_indexed:METHOD",
        "dispatch": "metaheuristics.scheduling.dispatch:METHOD",
        "ga": "metaheuristics.scheduling.ga:METHOD",
        "aco": "metaheuristics.scheduling.aco:METHOD",
        "local-search": "metaheuristics.scheduling.local_search:METHOD",
    },
    guide="hybrid.scheduling.bounds:guide",
    bounds={
        "counting": "hybrid.scheduling.bounds:counting",
        "lagrangian": "hybrid.scheduling.bounds:lagrangian",
    },
    front="hybrid.scheduling.front:TRADEOFF",
)
