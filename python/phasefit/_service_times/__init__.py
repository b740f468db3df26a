"""A law's residual life and what follows from it, each by the best method for its kind."""
