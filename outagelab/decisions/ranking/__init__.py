"""What to fix first: CRPI, shares of SAIDI and cost, and diagnostic importance."""
