"""What the tests, the fitting scripts and the benchmarks share. It imports none of them."""
