"""Any file a person saved becomes a typed frame plus a list of problems; frames become files."""
