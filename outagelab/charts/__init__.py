"""Each chart once, as a function from a result to an Altair chart."""
