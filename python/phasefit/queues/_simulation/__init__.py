"""Queues that are simulated."""
