"""What interruptions cost: the tables, and their use on networks and logs."""
