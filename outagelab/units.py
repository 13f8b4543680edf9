"""Conversions between units of time."""

HOURS_PER_YEAR = 8760.0
"""The length of a year in predictions. Logs use the calendar's."""

MINUTES_PER_HOUR = 60.0
