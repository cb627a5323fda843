"""All features at once, through the commands and every store, against a brute force."""

import os

import pytest

from features.trial import try_study

STUDIES = int(os.environ.get("STUDIES", "180"))


@pytest.mark.parametrize("seed", range(STUDIES))
def test_a_study_that_mixes_the_features(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    try_study(seed)
