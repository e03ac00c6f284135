"""The errors that Paluku raises on purpose."""


class PalukuError(Exception):
    """Bad input or a missing resource. The message is one line that names the cause."""
