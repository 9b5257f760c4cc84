"""Writes every language's form of what schema/ declares. docs/schema.md is the manual."""
