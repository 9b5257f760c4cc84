"""Forwarding a capture to a monitoring center."""
