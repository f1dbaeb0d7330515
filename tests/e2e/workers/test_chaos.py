"""The short form of `make chaos`: the faults together, at a gentle rate, and nothing timed."""

from harness.chaos import new_chaos
from harness.fleet import ROLES


def test_nothing_is_lost_doubled_or_misjudged(tmp_path):
    with new_chaos(tmp_path, rate=200, seed=1) as chaos:
        chaos.during(5, lambda: chaos.kill(*ROLES), "--unkeyed")
        chaos.during(10, lambda: chaos.freeze(*ROLES))
        chaos.during(4, lambda: chaos.bounce("kill", "postgres"))
        chaos.during(5, lambda: chaos.bounce("stop", "kafka"))
        audit = chaos.audit()

    assert audit["alerts"] > 0
    assert audit["interdictions"] > 0
    assert not any(audit["faults"].values()), audit
