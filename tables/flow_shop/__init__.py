"""A plant from a planner's tables, and the template that shows their layout."""
