"""Prints the bound of each case, in machine epsilons, or fails if one is above the limit."""

import argparse
import itertools
import sys

from tests.proof.algebra import NotProved
from tests.proof.theorem import FORMS, TYPES, prove, tape_of

parser = argparse.ArgumentParser(prog="python -m tests.proof", description=__doc__)
parser.add_argument("--epsilons", type=int, default=64, help="the limit; default: 64")
limit = parser.parse_args().epsilons

for dtype, form in itertools.product(TYPES, FORMS):
    try:
        bounds = prove(tape_of(form), dtype, limit)
    except NotProved as reason:
        sys.exit(f"Not proved for {dtype} and {form} input: {reason}.")
    print(f"Proved for {dtype} and {form} input: at most {max(bounds.values())} epsilons")
    for case, bound in bounds.items():
        print(f"  {case:28}{bound:5}", flush=True)
