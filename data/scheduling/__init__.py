"""Scheduling: share jobs over lines and order them, against changeovers and due dates."""

from shopbound.data.problems import Problem
from shopbound.data.scheduling.benchmarks import read_cicirello, read_time_windows, read_vallada
from shopbound.data.scheduling.generator import generate
from shopbound.data.scheduling.instance import Job, Line, Schedule, Scheduling
from shopbound.data.scheduling.suites import weeks

__all__ = ["PROBLEM", "Job", "Line", "Schedule", "Scheduling"]

PROBLEM = Problem(
    instance_type=Scheduling,
    generate=generate,
    formats={".instance": read_cicirello, ".txt": read_vallada, ".tw": read_time_windows},
    suites={"weeks": weeks},
)
