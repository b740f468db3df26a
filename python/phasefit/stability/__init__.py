"""How far rounding can move the moments of a fit, and how far it does."""
