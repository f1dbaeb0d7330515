"""Alerts and interdictions beside those recorded from Tazama."""

import json

from harness.outputs import json_outputs, shape


def test_json_outputs_have_all_that_tazamas_have(fleet, reference):
    alerts, interdictions = json_outputs(fleet)
    ours = {
        "alert-alrt": alerts["s2"],
        "alert-efrup-block": alerts["s3"],
        "interdiction-typology": interdictions["s2"],
        "interdiction-efrup": interdictions["s3"],
    }
    for name, output in ours.items():
        recorded = reference / f"data/tazama-outputs/{name}.json"
        tazamas = json.loads(recorded.read_text())["message"]
        del tazamas["transaction"]  # the payer's own message
        if name == "interdiction-efrup":  # it is sent before any typology is scored, and lists none
            tazamas["networkMap"]["messages"][0]["typologies"] = []
        assert shape(tazamas) - shape(output) == set(), name
