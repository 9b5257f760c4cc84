"""The core and the devices on emulated Cortex-M processors, for the tests and for benchmarks.firmware_costs."""
