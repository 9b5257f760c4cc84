"""One module for each step of an analysis. See `Stage` for how to add one."""
