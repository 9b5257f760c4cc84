"""Real processes, ports and a browser to run the product against."""
