"""One module per command, each with a click `command`. Heavy imports go inside it."""
