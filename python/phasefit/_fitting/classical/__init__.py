"""Two-moment fits, and the classical three-moment fits."""
