"""A plant from a planner's tables."""
