"""The trainer's subcommands of `paluku`."""
