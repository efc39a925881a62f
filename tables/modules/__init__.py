"""From a sales history to a modules instance, and from a table to a stock."""
