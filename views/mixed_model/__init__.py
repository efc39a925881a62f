"""How a mixed-model solution is shown."""
