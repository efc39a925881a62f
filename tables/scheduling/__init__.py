"""Scheduling from tables."""
