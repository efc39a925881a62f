"""The search side of flow-shop planning."""
