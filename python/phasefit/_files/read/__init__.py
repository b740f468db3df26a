"""From the bytes of any input to a table."""
