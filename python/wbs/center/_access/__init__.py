"""Accounts, sessions, and what guards every request."""
