"""The virtual wearer: scenarios, the body that follows them, and what sensors see of it."""
