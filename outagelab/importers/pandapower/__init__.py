"""Reads pandapower JSON files, through pandapower."""
