"""Carries a voice to other engines and platforms."""
