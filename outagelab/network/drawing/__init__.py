"""Lays a network out as a one-line diagram or a map."""
