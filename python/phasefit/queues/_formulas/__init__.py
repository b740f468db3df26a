"""Queues, and limits of queues, that have a formula."""
