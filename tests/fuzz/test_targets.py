"""A seeded share of the fuzzing, without atheris."""

import random

import pytest
from fuzz import targets


@pytest.mark.parametrize(
    ("target", "runs"), [(targets.minibex, 300), (targets.nl, 300), (targets.checkpoint, 120)]
)
def test_a_changed_file_is_read_or_refused(target, runs, tmp_path):
    rng, seeds = random.Random(1), targets.SEEDS[target]
    with targets.low_limits():
        assert all(target(seed, tmp_path) for seed in seeds)
        results = [target(targets.mutated(rng.choice(seeds), rng), tmp_path) for _ in range(runs)]
    assert 0.05 * runs < results.count(None) < 0.95 * runs
