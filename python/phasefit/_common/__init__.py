"""What several subjects need. Each module here is imported by its own name."""
