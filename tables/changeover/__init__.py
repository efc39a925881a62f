"""From a planner's tables to an instance: order lists, matrices and lists of pairs."""
