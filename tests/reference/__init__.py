"""Plain NumPy twins of the core's algorithms, in float64 on whole arrays. Each gives a dict of the core's columns."""
