"""Tables 1 to 7 of Fishman and Adan (2003), recomputed to nine digits.

The printed Tables 3 and 4 are off by a factor of two; these are the corrected values.
"""

import pytest
from scipy import stats

from phasefit.heavytails import match_lognormal, match_weibull, run_length, warmup

K = 3.0  # The tables are in units of the Lomax scale.
ACCURACIES = (1e-4, 1e-3, 1e-2)

# Tail index: warm-up for a bias of 0.01, 0.05 and 0.1.
TABLE_1 = {
    1.2: (1e10, 3199999, 99999),
    1.4: (99999, 1787.85438, 315.227766),
    1.6: (2153.43469, 146.36126, 45.4158883),
    1.8: (315.227766, 41.2948505, 16.7827941),
}
# Tail index: run length at each accuracy.
TABLE_2 = {
    1.2: (5.16817865e20, 5.16817865e15, 5.16817853e10),
    1.4: (6.26464303e10, 198097341, 625635.474),
    1.6: (38648635.3, 826107.907, 17138.8041),
    1.8: (1289682.95, 66896.4878, 3183.45372),
}
# (Tail, tail index): sigma, k / eta, and the lognormal's asymptotic run lengths over eta.
TABLE_3 = {
    (1e-3, 1.2): (1.9669244, 1.38397237, 3313540.42, 331354.042, 33135.4042),
    (1e-3, 1.4): (1.85397137, 2.23069722, 1734370.6, 173437.06, 17343.706),
    (1e-3, 1.6): (1.68903899, 2.49827559, 721883.782, 72188.3782, 7218.83782),
    (1e-3, 1.8): (1.55266969, 2.67045277, 371950.153, 37195.0153, 3719.50153),
    (1e-5, 1.2): (2.77489198, 9.3987325, 1.03781007e9, 103781007, 10378100.7),
    (1e-5, 1.4): (2.37402454, 6.69730718, 46937578.7, 4693757.87, 469375.787),
    (1e-5, 1.6): (2.06914758, 5.10316142, 6152677.73, 615267.773, 61526.7773),
    (1e-5, 1.8): (1.84687918, 4.40322752, 1667413.91, 166741.391, 16674.1391),
}
# The same run lengths from the exact variance.
EXACT_3 = {
    (1e-3, 1.2): (3308286.4, 326498.993, 29700.3427),
    (1e-3, 1.4): (1732574.62, 171702.678, 15969.2975),
    (1e-3, 1.6): (721466.43, 71773.1589, 6843.85665),
    (1e-3, 1.8): (371811.953, 37056.6279, 3585.70482),
    (1e-5, 1.2): (1.00436945e9, 89478019.4, 6147269.99),
    (1e-5, 1.4): (46567547.6, 4449301.93, 360393.206),
    (1e-5, 1.6): (6138132.26, 602611.466, 53526.6402),
    (1e-5, 1.8): (1665731.72, 165113.58, 15375.6793),
}
# The Lomax's run lengths over the lognormal's.
TABLE_4 = {
    (1e-3, 1.2): (2.15860245e14, 2.15860245e10, 2158602.39),
    (1e-3, 1.4): (80574.0238, 2547.87061, 80.4674222),
    (1e-3, 1.6): (133.754137, 28.5897159, 5.9313503),
    (1e-3, 1.8): (9.2594058, 4.80289924, 2.28559196),
    (1e-5, 1.2): (4.68046419e12, 468046419, 46804.6408),
    (1e-5, 1.4): (8938.73094, 282.655983, 8.92690476),
    (1e-5, 1.6): (32.0559979, 6.85191422, 1.42152876),
    (1e-5, 1.8): (3.40573354, 1.7665707, 0.840671352),
}
# Phi, k / beta, and the Weibull's asymptotic run lengths over beta.
TABLE_5 = {
    (1e-3, 1.2): (0.311251956, 1.57769653, 2053341.55, 205334.155, 20533.4155),
    (1e-3, 1.4): (0.332607567, 2.41983063, 1219724.42, 121972.442, 12197.2442),
    (1e-3, 1.6): (0.369828112, 2.51398647, 582928.787, 58292.8787, 5829.28787),
    (1e-3, 1.8): (0.407382409, 2.52993456, 325349.7, 32534.97, 3253.497),
    (1e-5, 1.2): (0.171414145, 105.714308, 3.93160719e9, 393160719, 39316071.9),
    (1e-5, 1.4): (0.206755289, 36.4130036, 185819105, 18581910.5, 1858191.05),
    (1e-5, 1.6): (0.244192545, 16.6348242, 21900173.9, 2190017.39, 219001.739),
    (1e-5, 1.8): (0.280139964, 10.2565814, 5212018.14, 521201.814, 52120.1814),
}
# The same run lengths from the exact variance.
EXACT_5 = {
    (1e-3, 1.2): (2053020.36, 205012.512, 20207.1096),
    (1e-3, 1.4): (1219553.05, 121800.857, 12023.4257),
    (1e-3, 1.6): (582858.811, 58222.8267, 5758.45954),
    (1e-3, 1.8): (325315.386, 32500.6232, 3218.81677),
    (1e-5, 1.2): (3.92919168e9, 390733391, 36944773.4),
    (1e-5, 1.4): (185751304, 18513885.6, 1789018.11),
    (1e-5, 1.6): (21894747.7, 2184579.11, 213451.702),
    (1e-5, 1.8): (5211036.32, 520218.315, 51119.7215),
}
# The Lomax's run lengths over the Weibull's.
TABLE_6 = {
    (1e-3, 1.2): (3.97099914e14, 3.97099914e10, 3970999.04),
    (1e-3, 1.4): (124285.247, 3930.08457, 124.120814),
    (1e-3, 1.6): (166.679273, 35.6274068, 7.39142113),
    (1e-3, 1.8): (10.0286352, 5.20190232, 2.47546857),
    (1e-5, 1.2): (1.38963635e13, 1.38963635e9, 138963.632),
    (1e-5, 1.4): (12276.158, 388.190395, 12.2599163),
    (1e-5, 1.6): (29.3565365, 6.274909, 1.30182068),
    (1e-5, 1.8): (2.5379302, 1.31643685, 0.626462754),
}
# The Lomax's survival probability: x / k, then the lognormal's and the Weibull's over it.
TABLE_7 = {
    0.99: (0.00841045065, 0.828059818, 0.379081801),
    0.95: (0.0436711109, 0.658801177, 0.286934081),
    0.9: (0.0917702154, 0.579169171, 0.253883058),
    0.8: (0.204365605, 0.508770237, 0.229866755),
    0.7: (0.346123688, 0.479115264, 0.223848978),
    0.6: (0.53064317, 0.468774281, 0.226846141),
    0.5: (0.781797436, 0.472303493, 0.237371151),
    0.4: (1.14593555, 0.489626378, 0.256824491),
    0.3: (1.72729608, 0.525300907, 0.290106474),
    0.2: (2.82362246, 0.593488713, 0.351117703),
    0.1: (5.81292069, 0.74688619, 0.49487803),
    0.05: (11.1392446, 0.937148793, 0.69431954),
    0.01: (45.4158883, 1.45332029, 1.38986466),
    0.001: (315.227766, 1.98342366, 2.57925786),
    0.0001: (2153.43469, 1.76286148, 2.52183326),
}


def nine_digits(values):
    return pytest.approx(values, rel=1e-8)


@pytest.mark.parametrize("alpha", TABLE_1)
def test_tables_1_and_2(alpha):
    # The second is the same law under a name that has no closed form here.
    for law in (stats.lomax(alpha, scale=K), stats.betaprime(1, alpha, scale=K)):
        assert [warmup(law, bias) / K for bias in (0.01, 0.05, 0.1)] == nine_digits(TABLE_1[alpha])
        assert [run_length(law, nu) / K for nu in ACCURACIES] == nine_digits(TABLE_2[alpha])


@pytest.mark.parametrize(("tail", "alpha"), TABLE_3)
@pytest.mark.parametrize(
    ("match", "parameters", "exact", "savings"),
    [(match_lognormal, TABLE_3, EXACT_3, TABLE_4), (match_weibull, TABLE_5, EXACT_5, TABLE_6)],
)
def test_tables_3_to_6(tail, alpha, match, parameters, exact, savings):
    lomax = stats.lomax(alpha, scale=K)
    stand_in = match(lomax, tail)
    shape, scale = stand_in.args[0], stand_in.kwds["scale"]
    lengths = {nu: run_length(stand_in, nu, method="asymptotic") for nu in ACCURACIES}

    found = [shape, K / scale, *(length / scale for length in lengths.values())]
    assert found == nine_digits(parameters[tail, alpha])
    assert [run_length(stand_in, nu) / scale for nu in lengths] == nine_digits(exact[tail, alpha])
    ratios = [run_length(lomax, nu) / length for nu, length in lengths.items()]
    assert ratios == nine_digits(savings[tail, alpha])


def test_table_7():
    lomax = stats.lomax(1.2, scale=K)
    lognormal, weibull = match_lognormal(lomax, 1e-5), match_weibull(lomax, 1e-5)
    for level, row in TABLE_7.items():
        x = lomax.isf(level)
        assert [x / K, lognormal.sf(x) / level, weibull.sf(x) / level] == nine_digits(row)
