"""The methods for changeover sequencing."""

from shopbound.hybrid.method_table import MethodTable

METHODS = MethodTable(
    methods={
        "auto": "hybrid.changeover.auto:METHOD",
        "path": "models.changeover.path:METHOD",
        "crama": "models.changeover.crama:METHOD",
        "trails": "models.changeover.trails:METHOD",
        "domwalks": "metaheuristics.changeover.domwalks:METHOD",
        "lfs": "metaheuristics.changeover.lfs:METHOD",
        "meloni-ga": "metaheuristics.changeover.meloni_ga:METHOD",
        "liao-aco": "metaheuristics.changeover.liao_aco:METHOD",
        "local-search": "metaheuristics.changeover.local_search:METHOD",
    },
    guide="hybrid.changeover.bounds:guide",
    bounds={
        "counting": "hybrid.changeover.bounds:counting",
        "assignment": "hybrid.changeover.bounds:assignment",
        "arborescence": "hybrid.changeover.bounds:arborescence",
        "subtour-lp": "hybrid.changeover.bounds:subtour_lp",
    },
    front="hybrid.changeover.front:TRADEOFF",
)
