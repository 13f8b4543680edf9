"""One module for each command, with the function `<name>_command`."""
