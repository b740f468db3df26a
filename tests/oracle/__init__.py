"""Reference values by other means than the product's, with which this shares no code.

The fits follow the papers' printed steps, with the errata, in exact or high-precision arithmetic.
"""
