"""What only the dashboard and the report need. Nothing here is public."""
