"""A language's tab-separated tables, each read when first needed."""

from __future__ import annotations

import os


class Tables:
    """`tables["units"]` maps the first column of the folder's `units.tsv` to the rest of its line.

    Lines that start with `# ` are comments, so `#` itself can be a key.
    """

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._loaded: dict[str, dict[str, str]] = {}

    def __getitem__(self, name: str) -> dict[str, str]:
        table = self._loaded.get(name)
        if table is None:
            table = self._loaded[name] = dict(self._rows(name))
        return table

    def members(self, name: str) -> dict[str, str]:
        """For a table whose lines are `group<TAB>member member ...`: each member's group."""
        table = self._loaded.get(name)
        if table is None:
            table = self._loaded[name] = {
                member: group for group, members in self._rows(name) for member in members.split()
            }
        return table

    def _rows(self, name: str) -> list[tuple[str, str]]:
        with open(os.path.join(self._folder, f"{name}.tsv"), encoding="utf-8") as file:
            rows = [line.rstrip("\r\n").partition("\t") for line in file if line[:2] != "# "]
        return [(key, rest) for key, _, rest in rows if key]
