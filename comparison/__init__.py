"""Campaigns, their store, statistics and gap reports. Internal."""
