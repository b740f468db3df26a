"""A law in the form of another library. Each module loads that library."""
