"""The subcommands of `impulsea`. Each adds its parser cheaply and imports the rest when run."""
