"""The exact side of flow-shop planning."""
