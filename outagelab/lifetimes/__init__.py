"""Observation windows, lifetime fits and forecasts."""
