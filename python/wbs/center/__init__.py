"""The monitoring center. Its public face is `wbs center` and its routes; it needs the extra `center`."""
