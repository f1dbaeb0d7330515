"""With --output-format json, the topics have the members that docs/verdicts.md lists."""

from harness.builders import BANK, SCHEME, header, status
from harness.outputs import json_outputs, shape

KEY = {"id": "", "cfg": ""}
RULE_RESULT = {**KEY, "tenantId": "", "subRuleRef": "", "indpdntVarbl": 0, "prcgTm": 0}
TYPOLOGY_RESULT = {
    **KEY,
    "tenantId": "",
    "result": 0,
    "review": True,
    "prcgTm": 0,
    "workflow": {"alertThreshold": 0, "interdictionThreshold": 0, "flowProcessor": ""},
    "ruleResults": [{**RULE_RESULT, "wght": 0}],
}
TIMINGS = {"prcgTmDP": 0, "prcgTmED": 0}
REPORT = {
    "evaluationID": "",
    "status": "",
    "timestamp": "",
    "metaData": TIMINGS,
    "tadpResult": {**KEY, "prcgTm": 0, "typologyResult": [TYPOLOGY_RESULT]},
}


def network_map(*typologies):
    route = {**KEY, "txTp": "", "typologies": list(typologies)}
    return {"networkMap": {"active": True, "cfg": "", "tenantId": "", "messages": [route]}}


def test_alerts_and_both_kinds_of_interdiction_have_every_member(fleet):
    alerts, interdictions = json_outputs(fleet)
    routed = network_map({**KEY, "tenantId": "", "rules": [KEY]})
    for output, members in (
        (alerts["s2"], {**routed, "report": REPORT}),
        (alerts["s3"], {**routed, "report": REPORT}),
        (interdictions["s2"], {**routed, "metaData": TIMINGS, "typologyResult": TYPOLOGY_RESULT}),
        (interdictions["s3"], {**network_map(), "metaData": TIMINGS, "ruleResult": RULE_RESULT}),
    ):
        assert shape(members) - shape(output) == set()

    for number, debtor in ((2, "amina"), (3, "chui")):
        alert, interdiction = alerts[f"s{number}"], interdictions[f"s{number}"]
        original = {**status(number), "TenantId": "DEFAULT"}
        assert alert["transaction"] == interdiction["transaction"] == original
        assert interdiction["DataCache"] == {
            "dbtrId": f"{debtor}{SCHEME}",
            "cdtrId": f"baraka{SCHEME}",
            "dbtrAcctId": f"{debtor}{SCHEME}{BANK}",
            "cdtrAcctId": f"baraka{SCHEME}{BANK}",
            "creDtTm": header("", number)["CreDtTm"],
            "instdAmt": {"amt": 100.5, "ccy": "XTS"},
            "intrBkSttlmAmt": {"amt": 100.5, "ccy": "XTS"},
        }
