"""Analyzing every recording in a folder, on this machine or on a cluster."""
