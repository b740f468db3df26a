"""One module per subject, each with a `run()` that prints its tables."""
