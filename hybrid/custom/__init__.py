"""The methods for a problem of the user's own."""

from shopbound.hybrid.method_table import MethodTable

_NO_MODEL = "This problem has no model, so nothing can bound it. Give it one with model=."

METHODS = MethodTable(
    methods={
        "auto": "hybrid.custom.auto:METHOD",
        "mip": "models.custom.mip:METHOD",
        "ga": "metaheuristics.custom.ga:METHOD",
        "aco": "metaheuristics.custom.aco:METHOD",
        "local-search": "metaheuristics.custom.local_search:METHOD",
    },
    guide="hybrid.custom.bounds:prove",
    why_no_bound=lambda instance: None if instance.model else _NO_MODEL,
)
