"""Builds the English lexicon from CMUdict: `python -m paluku_trainer.lexicon` (docs/lexicon.md)."""
