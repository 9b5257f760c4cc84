"""From the devices' uploads to rows."""
