"""A solution of a user's own problem, from a table."""
