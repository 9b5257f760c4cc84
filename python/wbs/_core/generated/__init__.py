"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""
