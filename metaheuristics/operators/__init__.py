"""Compiled operators that the genetic algorithms share. They allocate nothing, and work in place."""
