"""Generates the simulated sample utility from `true_parameters.toml`.

It uses only the standard library: none of the code that the sample is there to check.
"""
