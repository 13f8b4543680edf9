"""The flags that several commands share, each declared once."""
