"""A problem of the user's own: an objective over permutations, bits or bounded integers."""

from shopbound.data.custom.instance import Custom, Values
from shopbound.data.custom.spaces import Binary, Integers, Permutation
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "Binary", "Custom", "Integers", "Permutation", "Values"]

PROBLEM = Problem(instance_type=Custom)
