"""Recorded jobs, and what they would have met."""
