"""The genetic algorithm of Meloni (2001)."""

from shopbound.core.method import Heuristic
from shopbound.metaheuristics.changeover.meloni_ga.parameters import GaParameters
from shopbound.metaheuristics.changeover.meloni_ga.scheme import solve

METHOD = Heuristic(
    summary="Meloni's genetic algorithm: two populations that merge, with adaptive mutation.",
    parameters=GaParameters,
    solve=solve,
)
