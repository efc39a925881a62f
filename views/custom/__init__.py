"""How a solution of a user's own problem is shown."""
