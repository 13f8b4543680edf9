"""Runs an engine on a network and turns its arrays into results."""
