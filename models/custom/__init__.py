"""The user's own model, as a formulation."""
