"""The methods for changeover sequencing."""

from shopbound.hybrid.toolkit import Toolkit

TOOLKIT = Toolkit(
    methods={
        "auto": "hybrid.changeover.auto:METHOD",
        "path": "models.changeover.path:METHOD",
        "crama": "models.changeover.crama:METHOD",
        "local-search": "metaheuristics.changeover.local_search:METHOD",
    },
    guide="hybrid.changeover.bounding:guide",
)
