import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.pop("HELIOBASE_DATABASE_URL", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest_plugins = [
    "tests.fixtures.shared",
    "tests.fixtures.server",
    "tests.fixtures.lab",
    "tests.fixtures.cases",
]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "server" in item.fixturenames:
            item.add_marker(pytest.mark.database)
