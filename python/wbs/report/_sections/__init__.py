"""One module for each topic of a report. See `Section` for how to add one."""
