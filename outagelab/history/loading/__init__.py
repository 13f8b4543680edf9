"""Puts files into a log and takes them out again. The modules beside this package only read."""
