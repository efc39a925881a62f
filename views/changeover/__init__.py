"""How a changeover solution is shown."""
