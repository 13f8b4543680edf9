"""What the text of a cell means: a number, a moment, a duration, a unit or a word."""
