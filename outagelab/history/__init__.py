"""Indices of stored logs."""
