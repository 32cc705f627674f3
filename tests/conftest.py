import logging
import os
from pathlib import Path

import pytest
from hypothesis import settings

import mclp_teach as mt

os.environ["MPLBACKEND"] = "agg"

settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None, database=None)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def no_failed_moves(caplog):
    """An explorer shows an exception to the reader and carries on. No test may pass over one."""
    yield
    errors = [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR]
    assert not [r.exc_text for r in errors if r.name.startswith("mclp_teach")]


@pytest.fixture(scope="session")
def city():
    return mt.datasets.swain55()


@pytest.fixture(scope="session")
def town():
    return mt.datasets.millbrook()


@pytest.fixture(scope="session")
def published():
    return Path(__file__).parents[1]
