"""The exact side of mixed-model sequencing."""
