"""`wbs convert`: a recording, with its beats or its vitals, in another format."""
