"""`doria replay` against the naive model, on seeded untidy traffic."""

import os

import pytest

from naive import history
from naive.admission import Admission
from naive.comparison import check_seeds
from naive.verdicts import write_configuration

FIRST = int(os.environ.get("DORIA_TEST_FIRST_SEED", "1"))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DORIA_TEST_SEEDS", "200")))
SEEDS_PER_REPLAY = 100


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return write_configuration(tmp_path_factory.mktemp("naive"))


@pytest.mark.parametrize(
    "seeds",
    [SEEDS[start : start + SEEDS_PER_REPLAY] for start in range(0, len(SEEDS), SEEDS_PER_REPLAY)],
    ids=lambda seeds: f"{seeds[0]}-{seeds[-1]}",
)
def test_replay_agrees_with_the_model(config, seeds):
    verdicts = check_seeds(config, seeds)
    print(f"seeds {seeds[0]} to {seeds[-1]}: {verdicts} verdicts agree")


def test_a_wrong_join_is_noticed(config, monkeypatch):
    monkeypatch.setattr(Admission, "choose", lambda self, equals, arrival: equals[-1])
    with pytest.raises(AssertionError, match=r"seed \d+: .*\nThese messages are enough"):
        check_seeds(config, range(1, 30))


def test_a_pending_status_that_replaces_a_final_one_is_noticed(config, monkeypatch):
    def latest(statuses):
        return max(statuses, key=lambda each: each.moment, default=None)

    monkeypatch.setattr(history, "deciding_status", latest)
    with pytest.raises(AssertionError, match=r"seed \d+: .*\nThese messages are enough.*: rule "):
        check_seeds(config, range(1, 30))
