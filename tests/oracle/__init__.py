"""The papers' printed steps, with the errata, in exact or high-precision arithmetic.

This is the product's deliberate twin: it shares no code and no restated formula with it.
"""
