"""Queues that are solved as Markov chains."""
