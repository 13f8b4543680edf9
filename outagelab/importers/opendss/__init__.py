"""Reads OpenDSS scripts, through opendssdirect.py."""
