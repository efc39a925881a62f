"""The run, under the name by which methods outside the package import it."""

from shopbound.core.run import Run

__all__ = ["Run"]
