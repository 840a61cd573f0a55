"""The subcommands. Nothing here needs a display."""
