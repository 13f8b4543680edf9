"""What every page draws with. Users' text passes through these, and stays text."""
