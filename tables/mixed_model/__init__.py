"""From a planner's tables to a mixed-model instance or sequence."""
