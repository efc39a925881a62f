"""How a modules solution is shown."""
