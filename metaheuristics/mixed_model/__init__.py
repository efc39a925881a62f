"""The search side of mixed-model sequencing."""
