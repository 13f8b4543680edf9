"""Defaults that the functions, the commands and the dashboard share."""

DEFAULT_DB = "outagelab.duckdb"
