"""The `ot-slope` command: a file for each subcommand."""
