"""A balanced AC power flow of a network, and the check of restored configurations by it."""
