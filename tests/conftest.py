import os

import pytest
from checkout import REAL_DATA, register
from hypothesis import HealthCheck, settings

register()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets, which is not part of the project."""
    if not REAL_DATA.is_dir():
        pytest.skip(f"the public data sets are not in {os.path.relpath(REAL_DATA)}")
    return REAL_DATA
