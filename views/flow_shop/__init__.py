"""How a flow-shop solution is shown."""
