"""The one reader of a law: SciPy's of every style, and phasefit's own."""
