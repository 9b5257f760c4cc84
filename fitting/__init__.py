"""Scripts that produce the core's fitted constants. Run each from the repository's root: python -m fitting.NAME."""
