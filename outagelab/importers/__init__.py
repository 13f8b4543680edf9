"""Turns models from other programs into networks: a reader drafts, shared steps complete."""
