"""The tables and sentences that several commands print."""
