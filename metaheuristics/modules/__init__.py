"""The search side of module stock selection."""
