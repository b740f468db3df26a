"""The first stage of the fit: from the input to p, lambda_y, N, a and the excess.

A case takes computed values as its coordinates and works back to the inputs that gave them. That is
a backward error analysis, in which a difference that cancels is no source of relative error.
"""

from functools import partial

from flint import fmpq

from phasefit.stability._tape import Operation
from tests.oracle import moments
from tests.proof.algebra import NotProved, Ratio

HALF = fmpq(1, 2)
LEAST_SNAPPED_K = fmpq(9, 10)


class Landmarks:
    """The nodes and numbers that the cases need and the tape does not name."""

    def __init__(self, path):
        nodes = path.tape.nodes
        self.mean, self.second, self.third = path.tape.stored_moments()
        self.nearest, self.unsnapped_k = path.operand("k", 1), path.operand("k", 2)
        self.floor = next(i for i, node in enumerate(nodes) if node.operation is Operation.FLOOR)
        # The condition of `select(next_band, floor + 1, floor)`.
        self.next_band = next(a for _, (a, _, c), _ in nodes if c == self.floor)
        self.slack = 8 * path.eps * fmpq(1001, 1000)  # a little more than the tolerance
        # The fit refuses an SCV or a gap within the tolerance, so k is at most about 1/tolerance.
        self.most_k = 1 / (4 * path.eps)
        # From here on, moving k by a half moves the moments by only a few roundings.
        self.large_k = fmpq(2) ** (path.bits // 2 - 1)


def start(path, region, border):
    marks = Landmarks(path)
    path[marks.mean] = path.between(0)
    path.normal.append(path[marks.mean])
    path.decide(above=region == "U", below=region == "L", border=border)
    return marks


def work_back_from_k(path, marks, region, k, least_depth=0):
    """The height is anything that the region allows, but in L it is at most `-least_depth`."""
    if region == "L":
        work_back_in_l(path, marks, k, -path.between(0) - least_depth)
        return
    path.solve(marks.unsnapped_k, k, marks.second)
    is_on_line = region == "M"
    height = path.near(0, marks.slack) * (1 + 2 * path["scv"]) if is_on_line else path.between(0)
    path.solve("height", height, marks.third)


def work_back_in_l(path, marks, k, height):
    path["height"] = height
    path.solve(marks.unsnapped_k, k, "gap")
    path.solve("height", height, marks.second)
    path.solve("gap", path["gap"], marks.third)


def off_borders(path, region, is_under_one):
    marks = start(path, region, border=False)
    path[marks.floor] = Ratio(0) if is_under_one else path.between(1, marks.most_k)
    work_back_from_k(path, marks, region, path[marks.floor] + path.between(0, 1))


def snapping_unit(region, k):
    return (k + (2 if region == "L" else 0)) * (k + 1)


def depth_of_l(marks, k):
    """Every point of L is further below the gamma line than this."""
    return marks.slack * fmpq(99, 100) * (1 + 2 / k)


def snapped(path, region, is_large):
    marks = start(path, region, border=True)
    if is_large:
        k = path.between(marks.large_k, marks.most_k)
        path[marks.nearest] = k + path.near(0, HALF)
    else:
        k = path.between(LEAST_SNAPPED_K, marks.large_k)
        path[marks.nearest] = k + path.near(0, marks.slack) * snapping_unit(region, k)
    work_back_from_k(path, marks, region, k, depth_of_l(marks, k))


def start_on_border_in_u(path):
    marks = start(path, "U", border=True)
    path[marks.nearest] = path.between(1, marks.most_k)
    return marks, path[marks.nearest]


def least_scv_of_band(path, whole):
    """Below this SCV, a point on a border in U moves to the next band."""
    return (1 - 22 * path.u) * (2 * whole + 1) / (2 * whole * (whole + 1))


def moved_to_own_band(path):
    marks, whole = start_on_border_in_u(path)
    path.decisions[marks.next_band] = False
    path.solve("scv", least_scv_of_band(path, whole) + path.between(0, 2), marks.second)
    path.solve("height", path.between(0), marks.third)


def moved_to_next_band(path):
    marks, whole = start_on_border_in_u(path)
    path.decisions[marks.next_band] = True
    work_back_from_k(path, marks, "U", whole + path.between(-HALF, HALF))


CASES = {
    **{f"{r}, k < 1": partial(off_borders, region=r, is_under_one=True) for r in "UML"},
    **{f"{r}, k > 1": partial(off_borders, region=r, is_under_one=False) for r in "UML"},
    **{f"{r}, snapped": partial(snapped, region=r, is_large=False) for r in "ML"},
    **{f"{r}, snapped, large k": partial(snapped, region=r, is_large=True) for r in "ML"},
    "U, moved to its own band": moved_to_own_band,
    "U, moved to the next band": moved_to_next_band,
}


def leaves_gamma_line(path, is_above):
    marks = start(path, "M", border=False)
    path.solve("scv", path.between(0), marks.second)
    # The fit refuses a gap that is not positive, so the height is at least -scv.
    share = path.between(marks.slack) if is_above else -path.between(marks.slack, HALF)
    path.solve("height", share * (1 + 2 * path["scv"]), marks.third)
    return path.proved_outcome("above" if is_above else "below")


def is_too_shallow_for_l(path):
    marks = start(path, "L", border=True)
    k = path.between(LEAST_SNAPPED_K, marks.most_k)
    work_back_in_l(path, marks, k, -depth_of_l(marks, k) * path.between(0, 1))
    return not path.proved_outcome("below")


def is_too_far_to_snap(path, region, side):
    marks = start(path, region, border=True)
    k = path[marks.unsnapped_k] = path.between(LEAST_SNAPPED_K)
    path[marks.nearest] = k + side * path.between(marks.slack) * snapping_unit(region, k)
    return not path.proved_outcome("border")


def is_too_small_to_snap(path, region):
    marks = start(path, region, border=True)
    path[marks.unsnapped_k], path[marks.nearest] = path.between(0, LEAST_SNAPPED_K), path.between(1)
    return not path.proved_outcome("border")


def is_too_low_for_band(path):
    marks, whole = start_on_border_in_u(path)
    path["scv"] = least_scv_of_band(path, whole) * path.between(0, 1)
    return path.proved_outcome(marks.next_band)


# These show that the cases leave nothing out. U snaps by the same test as M.
LEMMAS = {
    "a point well above the gamma line is in U": partial(leaves_gamma_line, is_above=True),
    "a point well below the gamma line is in L": partial(leaves_gamma_line, is_above=False),
    "a point close to the gamma line is not in L": is_too_shallow_for_l,
    **{
        f"in {r}, k does not snap far up": partial(is_too_far_to_snap, region=r, side=1)
        for r in "ML"
    },
    **{
        f"in {r}, k does not snap far down": partial(is_too_far_to_snap, region=r, side=-1)
        for r in "ML"
    },
    **{f"in {r}, a small k does not snap": partial(is_too_small_to_snap, region=r) for r in "ML"},
    "a low SCV moves to the next band": is_too_low_for_band,
}


def planned_moments(k, excess):
    """Those of a distribution with mean k, variance k and the third cumulant 2k + excess."""
    return k, k * (k + 1), k * (k + 1) * (k + 2) + excess


def error(path):
    """A bound on the error of the fit, if its Coxian had exactly the planned moments."""
    phases, a, excess = path["n"] - 2, path["a"], path["excess"]
    least_a, most_a = path.limits(a)
    if not (a.number() == 2 or path.is_nonnegative(phases)):
        raise NotProved("the number of Erlang phases can be negative")
    if least_a < 0 or most_a > (2 if excess.number() == 0 else 1):
        raise NotProved("the plan asks for a Coxian that no case covers")
    form = "raw" if "mu1" in path.tape.names else "normalized"
    wanted = moments.raw(form, *(path[node] for node in path.tape.stored_moments()))
    return max(
        path.size(path["p"] * found / path["lambda_y"] ** (i + 1) / wanted[i] - 1)
        for i, found in enumerate(planned_moments(phases + a, excess))
    )
