"""Mixed-model sequencing: spread each model's units evenly over a line, with few set-ups."""

from shopbound.data.mixed_model.generator import generate
from shopbound.data.mixed_model.instance import MixedModel, ModelSequence
from shopbound.data.mixed_model.suites import SUITES
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "MixedModel", "ModelSequence"]

PROBLEM = Problem(instance_type=MixedModel, generate=generate, suites=SUITES)
