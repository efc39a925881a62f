"""The methods for mixed-model sequencing."""

from shopbound.hybrid.method_table import MethodTable

METHODS = MethodTable(
    methods={
        "auto": "hybrid.mixed_model.auto:METHOD",
        "mip": "models.mixed_model.mip:METHOD",
        "goal-chasing": "metaheuristics.mixed_model.goal_chasing:METHOD",
        "nazar-ga": "metaheuristics.mixed_model.nazar_ga:METHOD",
        "local-search": "metaheuristics.mixed_model.local_search:METHOD",
    },
    guide="hybrid.mixed_model.bounds:guide",
    bounds={
        "assignment": "hybrid.mixed_model.bounds:assignment_bound",
        "lagrangian": "hybrid.mixed_model.bounds:lagrangian_bound",
    },
    front="hybrid.mixed_model.front:TRADEOFF",
)
