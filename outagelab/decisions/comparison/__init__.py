"""Before and after: what a scenario changes, how sure that is, and whether it pays."""
