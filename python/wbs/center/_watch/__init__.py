"""What the center does unasked: its own checks, and escalation."""
