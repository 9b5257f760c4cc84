"""The work behind the larger commands, a package for each. Only `wbs.cli` uses them."""
