"""The moves and searches behind `local-search` and `auto`."""
