"""Heuristics for changeover sequencing."""
