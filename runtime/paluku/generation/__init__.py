"""The iterative kinds of parameter generation (docs/mixtures.md). They need NumPy and SciPy."""
