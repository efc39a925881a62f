"""Changeover sequencing: one order of batches through stages that each pay to change level."""

from shopbound.data.changeover.generator import generate
from shopbound.data.changeover.instance import Batch, BatchSequence, Changeover, unbatched
from shopbound.data.changeover.stage import Stage
from shopbound.data.changeover.suites import liao, meloni
from shopbound.data.changeover.tsplib import read_tsplib
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "Batch", "BatchSequence", "Changeover", "Stage"]

PROBLEM = Problem(
    instance_type=Changeover,
    generate=generate,
    formats={".atsp": read_tsplib, ".tsp": read_tsplib, ".sop": read_tsplib},
    suites={"meloni": meloni, "liao": liao},
    unbatched=unbatched,
)
