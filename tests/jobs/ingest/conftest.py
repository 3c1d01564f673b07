"""What the tests of ingesting share."""

import pytest


@pytest.fixture
def mended(lab):
    """A lab that must end equal to a rebuild, with nothing left for another run to do."""
    yield lab
    lab("run", status=(0, 3))
    assert lab("run", "--format", "json").json[0]["files"] == 0
    lab("verify")
