"""Formulations, bounds and dynamic programs for scheduling."""
