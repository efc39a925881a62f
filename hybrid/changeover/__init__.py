"""The methods for changeover sequencing."""

from shopbound.hybrid.toolkit import Toolkit

TOOLKIT = Toolkit(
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
    guide="hybrid.changeover.bounding:guide",
    bounds={
        "counting": "hybrid.changeover.bounding:counting",
        "assignment": "hybrid.changeover.bounding:assignment",
        "subtour-lp": "hybrid.changeover.bounding:subtour_lp",
    },
    front="hybrid.changeover.front:TRADEOFF",
)
