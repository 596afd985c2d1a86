import random
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def bases():
    """Makes random DNA of a length, from a seed."""
    table = bytes.maketrans(bytes(range(256)), b"ACGT" * 64)
    return lambda length, seed: random.Random(seed).randbytes(length).translate(table).decode()
