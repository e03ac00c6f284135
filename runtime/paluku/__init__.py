"""Paluku: streaming speech synthesis from hidden Markov models."""
