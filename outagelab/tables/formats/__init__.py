"""Each file format, and the packing and encoding around it, read into a `Table` of text."""
