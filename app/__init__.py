"""The dashboard: `views` are its pages, made of `sections`, which are drawn with `parts`."""
