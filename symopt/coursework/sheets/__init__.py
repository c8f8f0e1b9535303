"""Works a whole problem set, from one TOML file into one document."""
