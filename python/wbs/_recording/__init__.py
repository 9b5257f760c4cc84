"""What a recording is, whole or read in stretches. Files are read and written by `wbs.io`."""
