"""From a payment to a rule's outcome: bands, broken documents, amounts and places."""

import pytest

from harness.builders import (
    STATUS,
    TRANSFER,
    body_of,
    dated,
    located,
    status,
    transfer,
    with_details,
)
from harness.packs import (
    DAY_MS,
    MINUTE_MS,
    Pack,
    altered,
    band,
    key_of,
    measuring,
    rule,
    typology,
    weighing,
)
from harness.verdicts import outcomes, result_of, typology_results, values

# The default boxes of docs/rules.md, as south, north, west and east.
BOXES = {
    "Jakarta": (-6.4, -6.1, 106.7, 107.0),
    "Tangerang": (-6.3, -6.1, 106.6, 106.8),
    "Surabaya": (-7.4, -7.2, 112.6, 112.8),
    "Bandung": (-7.0, -6.8, 107.5, 107.7),
    "Semarang": (-7.1, -6.9, 110.3, 110.5),
    "Denpasar": (-8.7, -8.6, 115.1, 115.3),
}
HIGH, MEDIUM = ["Denpasar", "Tangerang"], ["Semarang", "Jakarta"]


def paying(*amounts):
    return [transfer(number, amount=amount) for number, amount in enumerate(amounts)]


def from_places(*places):
    return [
        with_details(transfer(number), SplmtryData=located(**place))
        for number, place in enumerate(places)
    ]


def test_a_band_includes_its_lower_limit_which_may_be_zero_a_fraction_or_a_string(judge):
    amount = rule("091", cuts=(0, 0.25, "7.5"))
    verdicts = judge(measuring(amount), paying("0", "0.24", "0.25", "7.49", "7.50"))
    assert outcomes(verdicts, amount) == [".02", ".02", ".03", ".03", ".04"]


def test_the_first_band_listed_wins_an_overlap_and_a_gap_is_an_error(judge):
    bands = [band(".03", 50, 80), band(".01", 10, 20), band(".02", 30, 60)]
    amount = altered(rule("091"), bands=bands)
    verdicts = judge(measuring(amount), paying(9, 10, 20, 49, 50, 79, 80))
    assert outcomes(verdicts, amount) == [".err", ".01", ".err", ".02", ".03", ".03", ".err"]
    assert values(verdicts, amount) == [9, 10, 20, 49, 50, 79, 80]


def test_a_broken_or_missing_document_is_an_error_that_is_weighed_and_spoils_no_other(judge):
    sound = rule("901", maxQueryRange=MINUTE_MS)
    other_exit = [{"subRuleRef": ".x07", "reason": "Not this rule's"}]
    faults = [
        (altered(sound, exitConditions=None), ".x00"),
        (altered(sound, exitConditions=other_exit), ".x00"),
        (altered(sound, parameters=None), "maxQueryRange"),
        (altered(sound, parameters={"range": MINUTE_MS}), "maxQueryRange"),
        (altered(sound, parameters={"maxQueryRange": 0}), "maxQueryRange"),
        (altered(sound, bands=[]), "bands"),
        (altered(sound, cases=[{"subRuleRef": ".00", "reason": "Any"}]), "both"),
        (key_of(sound), "no document"),
    ]
    broken = [{**document, "cfg": f"broken-{n}"} for n, (document, _) in enumerate(faults)]
    terms = {each["cfg"]: (each, {".err": 1}) for each in broken}
    pack = Pack([typology("sum", {**terms, "sound": weighing(sound, b01=100)})], [STATUS])
    verdicts = judge(pack, [transfer(1), status(1), transfer(2), status(2, "RJCT")])

    assert outcomes(verdicts, sound) == [".01", ".x00"]
    for document, (_, cause) in zip(broken, faults, strict=True):
        assert outcomes(verdicts, document) == [".err", ".err"], document
        assert cause in result_of(verdicts[0], document)["reason"]
    assert [typology_results(each)["sum"]["result"] for each in verdicts] == [108, 8]


def test_the_map_picks_among_the_stored_versions_of_a_rule(judge):
    brief = rule("901", cuts=[2], cfg="brief", maxQueryRange=1000)
    long = rule("901", cuts=[3], cfg="long", maxQueryRange=MINUTE_MS)
    first, second = (typology(each["cfg"], {"n": weighing(each)}) for each in (brief, long))
    messages = [transfer(1), transfer(2), transfer(10)]
    expected = {"brief": [".01", ".02", ".01"], "long": [".01", ".01", ".02"]}
    for routed, unused in (([first], [second]), ([second], [first]), ([first, second], [])):
        verdicts = judge(Pack(routed, unused=unused), messages)
        assert typology_results(verdicts[0]).keys() == {each.document["cfg"] for each in routed}
        for (document,) in (each.rules for each in routed):
            assert outcomes(verdicts, document) == expected[document["cfg"]]


def test_an_amount_is_set_against_the_recent_average_in_its_own_currency(judge):
    multiple = rule("018", cuts=[2.5], maxQueryRange=DAY_MS)
    messages = [
        *paying(30, 50, 100),
        with_details(transfer(3), InstdAmt={"Amt": {"Amt": 9000, "Ccy": "KES"}}),
        transfer(4, amount=6000),
        status(4, "RJCT"),
        transfer(5, amount=147),
        dated(transfer(6, amount=6000), 2 * 86_400),
    ]
    verdicts = judge(measuring(multiple), messages)
    assert outcomes(verdicts, multiple) == [".x01", ".01", ".02", ".x01", ".02", ".01", ".x01"]
    assert values(verdicts, multiple) == pytest.approx([0, 50 / 30, 2.5, 0, 100, 147 / 60, 0])


def test_similar_amounts_are_counted_among_the_newest_up_to_the_edge_of_the_tolerance(judge):
    similar = rule("006", maxQueryLimit=3, tolerance=0.05)
    verdicts = judge(measuring(similar), paying(400, 400, 400, 400, 90, "379.99", 420, 400))
    assert outcomes(verdicts, similar)[0] == ".x01"
    assert values(verdicts, similar) == [0, 2, 3, 3, 1, 1, 1, 2]


def test_receipts_from_different_payers_add_up_at_their_creditor(judge):
    sent, received = (rule(name, cuts=[4], maxQueryRange=DAY_MS) for name in ("901", "902"))
    verdicts = judge(measuring(sent, received), [transfer(n, f"payer-{n}") for n in range(5)])
    assert values(verdicts, sent) == [1] * 5
    assert outcomes(verdicts, received) == [".01"] * 3 + [".02"] * 2


def test_each_default_box_reaches_its_edges_and_no_further(judge):
    def city_at(latitude, longitude):
        holding = (
            city
            for city, (south, north, west, east) in BOXES.items()
            if south <= latitude <= north and west <= longitude <= east
        )
        return next(holding, None)

    step = 0.0001
    points = [
        (round(latitude, 4), round(longitude, 4))
        for south, north, west, east in BOXES.values()
        for latitude, longitude in (
            (north, west),
            (south, east),
            (north + step, west),
            (north, west - step),
            (south - step, east),
            (south, east + step),
        )
    ]
    place = rule("903", cuts=(1, 2), riskZones={"high": list(BOXES)})
    verdicts = judge(measuring(place), from_places(*({"Lat": a, "Long": b} for a, b in points)))
    assert [result_of(each, place)["reason"] for each in verdicts] == [
        f"In band .01 ({city})" if (city := city_at(*point)) else "In band .03" for point in points
    ]


def test_both_forms_of_risk_zones_give_the_same_outcomes(judge):
    lists = rule("903", (1, 2), "lists", riskZones={"high": HIGH, "medium": MEDIUM})
    zones = {"high": {"cities": HIGH, "regions": []}, "medium": {"cities": MEDIUM}}
    pairs = rule("903", (1, 2), "pairs", riskZones=zones)
    messages = from_places(
        {"Lat": "-8.65", "Long": "115.2"},
        {"Lat": "-7.0", "Long": "110.4"},
        {"Lat": "-7.3", "Long": "112.7"},
        {"Lat": "48.2", "Long": "16.4"},
        {"City": "semarang"},
        {"Lat": "", "Long": ""},
        {"Lat": "south", "Long": "east"},
        {"Lat": "-8.65"},
    )
    verdicts = judge(measuring(lists, pairs), [*messages, transfer(20)])
    for form in (lists, pairs):
        assert outcomes(verdicts, form) == [".01", ".02", ".03", ".03", ".02"] + [".x00"] * 4
        assert values(verdicts, form)[:5] == [0, 1, 2, 2, 1]


def test_the_place_beside_the_transaction_comes_first_and_the_status_inherits_it(judge):
    place = rule("903", (1, 2), riskZones={"high": HIGH, "medium": MEDIUM})
    inner, both = from_places(*[{"Lat": "-7.0", "Long": "110.4"}] * 2)
    body_of(both)["SplmtryData"] = located(Lat="-8.65", Long="115.2")
    terms = {"place": weighing(place, b01=9, b02=5)}
    scoring = typology("place", terms, alertThreshold=5, interdictionThreshold=9)
    verdicts = judge(Pack([scoring], [TRANSFER, STATUS]), [inner, status(0), both, status(1)])
    assert [(each["decision"], result_of(each, place)["reason"]) for each in verdicts] == [
        *[("ALERT", "In band .02 (Semarang)")] * 2,
        *[("BLOCK", "In band .01 (Denpasar)")] * 2,
    ]


def test_amounts_meet_the_limits_as_they_were_written(judge):
    """No double is 2**53 + 1, so a stored document has to keep its digits."""
    size = rule("091", cuts=[1e12, 2**53 + 1])
    verdicts = judge(measuring(size), paying("999999999999.99999", str(2**53), str(2**53 + 1)))
    assert outcomes(verdicts, size) == [".01", ".02", ".03"]
    below = result_of(verdicts[0], size)
    assert below["indpdntVarbl"] < below["upperLimit"] == 1e12
    assert (below["reason"], below.get("lowerLimit")) == ("In band .01", None)
