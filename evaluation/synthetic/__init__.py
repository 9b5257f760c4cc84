"""Short signals in one call, from the virtual wearer's waveforms, for tests and benchmarks that set each detail."""
