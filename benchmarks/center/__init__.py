"""The parts of `benchmarks.center_load`."""
