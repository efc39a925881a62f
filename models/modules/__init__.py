"""The exact side of module stock selection."""
