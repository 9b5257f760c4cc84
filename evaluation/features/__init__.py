"""What the core's networks see, in NumPy and float64, and the decisions that follow from any given weights.

`fitting/` trains on these. The twins in `tests/reference/` add the shipped weights, and hold the core to the result.
"""
