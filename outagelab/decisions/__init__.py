"""Ranking, costs, scenarios, comparison and planning."""
