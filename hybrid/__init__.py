"""The table of methods, and what needs both sides. Internal."""
