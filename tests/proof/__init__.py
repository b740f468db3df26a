"""A proof that the default fit keeps its 64 epsilons. `python -m tests.proof` runs it.

docs/explanation/error-bound.md states the theorem and explains the method.
"""
