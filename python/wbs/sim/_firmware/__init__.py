"""The devices' firmware, run on a virtual wearer."""
