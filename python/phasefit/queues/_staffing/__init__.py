"""The servers that a model or a trace needs."""
