"""Builds the add-on for the NVDA screen reader (docs/nvda.md)."""

from paluku_export.nvda.addon import export

__all__ = ["export"]
