"""A capture, read as a recording. Its format and its writer are in `_capture`."""
