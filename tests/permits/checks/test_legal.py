from datetime import timedelta

import pytest

from analysis import InputError
from permits.engine.checks import legal
from permits.engine.vehicles import catalogue
from tests.permits.checks.cases import DAY, ESCORTED, of, trip, vehicle

SINGLE = {"permit": "single_trip"}
NEEDS_A_PERMIT = {
    **dict.fromkeys(("rt-74-20", "rt-74-25", "bt-74-25", "rt-74-30", "tritrem-74"), ("pass", "combination")),
    "rt-91-30": ("pass", "sugar_cane"),
    "bb-48-14": ("fail", "gross"),
    **dict.fromkeys(("prancha-96", "modular-148", "guindaste-84"), ("fail", "gross")),
    "pa-eolica-70": ("fail", "size"),
    "guindaste-48": ("pass", "eligible"),
    "cegonha": ("pass", "exempt"),
}


def judged(spec, *sets, **terms):
    return of(legal.check(trip(spec, *sets, **terms)), "legal")


def rigid(loads_t, spacings_m, **more):
    return {"axle_loads_t": loads_t, "spacings_m": spacings_m, "units": 1, "cargo": "general", **more}


@pytest.mark.parametrize("name", catalogue())
def test_the_catalogue_under_contran(name):
    assert set(judged(name)) == {NEEDS_A_PERMIT.get(name, ("pass", "ordinary"))}


@pytest.mark.parametrize(
    ("tyres", "spacings_m", "more", "limit_t"),
    [
        ([2], [], {}, 6),
        ([4], [], {}, 10),
        ([2, 2], [1.9], {}, 12),
        ([4, 4], [1.3], {}, 17),
        ([4, 4], [2.4], {}, 17),
        ([4, 4], [1.3], {"tandem": False}, 15),
        ([2, 4], [1.2], {}, 9),
        ([2, 4], [1.3], {}, 13.5),
    ],
)
def test_each_group_is_legal_at_its_limit_and_not_above(tyres, spacings_m, more, limit_t):
    for load_t, outcome in ((limit_t, "pass"), (limit_t + 0.01, "fail")):
        loads_t = [load_t * count / sum(tyres) for count in tyres]
        assert judged(rigid([3, *loads_t], [4, *spacings_m], tyres=[2, *tyres], **more))[0][0] == outcome


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        (rigid([6, 10, 10], [4, 2.41]), [("pass", "ordinary")]),
        (rigid([6, 11, 5], [4, 1.3]), [("fail", "uneven"), ("fail", "axle")]),
        (rigid([6, 8, 8], [4, 1.1]), [("review", "unlisted_group")]),
        (rigid([6, 10, 10, 3.1], [4, 2.5, 2.5]), [("fail", "gross")]),
        (vehicle("2c", length_m=14.1, spacings_m=[10]), [("fail", "size")]),
        (vehicle("3s3", cmt_t=45), [("fail", "cmt")]),
        (vehicle("bitrem-57", length_m=21), [("pass", "combination")]),
        (vehicle("rt-74-20", registered_before_2006=False), [("fail", "too_short")]),
        (vehicle("rt-74-30", length_m=30.1), [("fail", "size")]),
        (vehicle("rt-74-25", height_m=4.5), [("fail", "size")]),
        (vehicle("rt-91-30", cargo="general"), [("fail", "gross")]),
        (vehicle("3s3", width_m=3.2, cargo="indivisible"), [("pass", "indivisible")]),
        (vehicle("3s3", width_m=3.3, cargo="indivisible"), [("fail", "size")]),
        (vehicle("3s3", width_m=3.2, cargo=None), [("review", "undeclared_cargo")]),
    ],
)
def test_period_permits(spec, expected):
    assert judged(spec) == expected


@pytest.mark.parametrize(
    ("spec", "terms", "expected"),
    [
        ("prancha-96", SINGLE, [("pass", "indivisible")]),
        ("bb-48-14", SINGLE, [("fail", "gross")]),
        ("bb-48-14", ESCORTED, [("pass", "indivisible")]),
        (vehicle("3s3", height_m=5.3, cargo=None), SINGLE, [("pass", "indivisible")]),
        (vehicle("prancha-96", height_m=5.4), SINGLE, [("review", "consult")]),
        (vehicle("prancha-96", tyres=[2, *[4] * 8]), SINGLE, [("fail", "axle_group")]),
        (rigid([7.5, 16], [5], tyres=[2, 8]), ESCORTED, [("pass", "indivisible")]),
        (rigid([7.5, 12.1], [5]), ESCORTED, [("fail", "axle")]),
        (rigid([6, 10, 10, 10], [5, 1.5, 1.5]), ESCORTED, [("pass", "indivisible")]),
        (rigid([6, 10, 10, 10], [5, 1.49, 1.5]), ESCORTED, [("fail", "axle_group")]),
    ],
)
def test_single_trips(spec, terms, expected):
    assert judged(spec, **terms) == expected


def test_a_single_trip_lasts_90_days():
    assert judged("prancha-96", end=DAY + timedelta(89), **SINGLE) == [("pass", "indivisible")]
    assert ("fail", "validity") in judged("prancha-96", end=DAY + timedelta(90), **SINGLE)


@pytest.mark.parametrize("terms", [{"escorted": True}, {"permit": "annual"}, {"end": DAY - timedelta(1)}])
def test_impossible_terms_are_refused(terms):
    with pytest.raises(InputError):
        trip(**terms)


def test_the_federal_policy_weighs_by_the_formula():
    pounds_kn = [pounds * 0.0044482216152605 for pounds in (12_000, *[17_000] * 4)]
    semi = {"axle_loads_kn": pounds_kn, "spacings_m": [5, 1.3, 9.5, 1.3], "height_m": 4.1}
    assert judged(semi, policy="us-federal") == [("pass", "ordinary")]
    assert judged(semi | {"spacings_m": [5, 1.3, 7, 1.3]}, policy="us-federal") == [
        ("pass", "eligible"),
        ("pass", "formula"),
    ]
    assert judged(semi | {"width_m": 3}, policy="us-federal") == [("review", "size")]
