"""Turns recordings and transcripts into voices."""
