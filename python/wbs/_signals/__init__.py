"""What all layers above say about signals: quality, kinds, and a recording, whole or read in stretches."""
