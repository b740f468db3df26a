"""The papers' own steps in NumPy: a peer for the benchmarks, and a reference for the tests.

Osogami and Harchol-Balter 2003, Figs. 6 and 7, with the misprints of steps 4 and 9 corrected.
"""

import numpy as np
from numpy.typing import NDArray

from phasefit._common.types import Reals


@np.errstate(all="ignore")
def printed_fit(
    mu1: Reals, mu2: Reals, mu3: Reals, method: str = "improved", restated: bool = False
) -> tuple[NDArray[np.int32], Reals, Reals, Reals, Reals, Reals]:
    """(n, p, lambda_y, lambda_x1, lambda_x2, p_x), in the type of the arrays and unchecked.

    `restated` replaces the two differences of step 10 by equal forms that do not cancel.
    """
    m2 = mu2 / mu1**2
    m3 = mu3 / (mu1 * mu2)
    n, p = _phases_and_p(m2, m3, method)
    mean_w, m2_w, m3_w = mu1 / p, p * m2, p * m3

    n1, n2, n3 = n - 1, n - 2, n - 3
    m2_x = (n3 * m2_w - n2) / (n2 * m2_w - n1)
    stretch = n2 * m2_x - n3
    mean_x = mean_w / stretch
    alpha = n2 * (m2_x - 1) * (n * n1 * m2_x**2 - n * (2 * n - 5) * m2_x + n1 * n3)
    beta = (n1 * m2_x - n2) * stretch**2
    m3_x = (beta * m3_w - alpha) / m2_x

    divisor = 3 * m2_x - 2 * m3_x
    exponential = divisor == 0
    u = (6 - 2 * m3_x) / divisor
    v = (12 - 6 * m2_x) / (m2_x * divisor)
    root = np.sqrt(u**2 - 4 * v)
    fast, slow = (u + root) / 2, (u - root) / 2
    if restated:
        slow = v / fast
    fast[exponential] = slow[exponential] = 1
    lead = (
        np.where(slow < 0.5, v * (m2_x - 2) / (2 * (1 - slow)), fast - 1) if restated else fast - 1
    )
    p_x = slow * lead / fast
    return n.astype(np.int32), p, 1 / ((m2_x - 1) * mean_x), fast / mean_x, slow / mean_x, p_x


def _phases_and_p(m2: Reals, m3: Reals, method: str) -> tuple[Reals, Reals]:
    """Steps 2 to 4."""
    gamma_line = 2 * m2 - 1
    above = m3 > gamma_line
    p = np.where(m3 < gamma_line, 1 / (2 * m2 - m3), 1)
    if method == "improved":
        k = 1 / (m2 - 1)
        border = above & (k == np.floor(k))
        p[border] = (m2[border] ** 2 + 2 * m2[border] - 1) / (2 * m2[border] ** 2)
    m2_w = p * m2
    ratio = m2_w / (m2_w - 1)
    n = np.floor(ratio) + 1
    if method != "simple":
        n = np.where(above, n, np.maximum(np.ceil(ratio) - 1, 2))
    if method == "stable":
        banded = np.ceil((3 * m2 - 2 + np.sqrt(m2**2 - 2 * m2 + 2)) / (2 * (m2 - 1)))
        n = np.where(above, banded, n)
        p = np.where(above, ((n - 1) / (n - 2) + n / (n - 1)) / (2 * m2), p)
    return n, p
