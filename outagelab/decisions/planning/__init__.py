"""Chooses the measures that do most for a budget or a number of devices."""
