"""Simulates variants of one network on common random numbers."""
