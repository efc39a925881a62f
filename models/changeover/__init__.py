"""Formulations and bounds for changeover sequencing."""
