"""Mixed-model sequencing: spread each model's units evenly over a line, with few set-ups."""

from shopbound.data.mixed_model.generating import generate
from shopbound.data.mixed_model.instance import MixedModel, ModelSequence
from shopbound.data.mixed_model.mcmullen import SUITES
from shopbound.data.mixed_model.presenting import present
from shopbound.data.mixed_model.solutions import read_solution
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "MixedModel", "ModelSequence"]

PROBLEM = Problem(
    instance_type=MixedModel, present=present, read_solution=read_solution, generate=generate, suites=SUITES
)
