"""What-if scenarios: changes to a network, and the settings of a study."""
