"""The page is tested as its users meet it: through `heliobase serve`, in a process of its own."""

import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import httpx
import pytest

from tests.fixtures.lab import Lab
from tests.fixtures.skies import clear_days, without


class Served(httpx.Client):
    """A client that has opened the printed address, and so holds the cookie."""

    def __init__(self, address):
        self.address = address
        super().__init__(base_url=address.partition("/?")[0], timeout=120, trust_env=False)
        self.get(address).raise_for_status()

    def read(self, name, **parameters):
        response = self.get(f"/api/{name}", params=parameters)
        assert response.status_code == 200, response.text
        return response.text if name.endswith(".csv") else response.json()

    def curves(self, first, last=None, station="lab", name="curves"):
        return self.read(name, station=station, **{"from": first, "to": last or first})

    def decide(self, name, status=200, **body):
        response = self.post(f"/api/{name}", json=body)
        assert response.status_code == status, response.text
        return response.json() if status == 200 else response.text

    def mark(self, first, last, components=("ghi",), **more):
        body = {"station": "lab", "from": first, "to": last, "components": components}
        return self.decide("mark", **body | {"reason": "a bird"} | more)


@contextmanager
def served(lab, *options):
    command = [sys.executable, "-m", "heliobase", "--config", lab.config, "--database", lab.url]
    command += ["serve", "--port", "0", "--no-browser", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(process.stdout.readline().strip())
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda lab, *options: stack.enter_context(served(lab, *options))


@pytest.fixture(scope="module")
def troubled(server, tmp_path_factory):
    """Twenty clear days: a week's outage, a shorter one, a gap, a spike and a shadow at 09:00."""
    days = clear_days(days=20)
    days.loc["2005-07-03 12:00", "ghi"] = 5740.0
    days.loc["2005-07-02 09:00":"2005-07-02 09:30"] *= 0.5
    days = without(days, "2005-07-08 00:05", "2005-07-15 00:00")
    days = without(days, "2005-07-02 12:00", "2005-07-02 15:00")
    days = without(days, "2005-07-03 10:00", "2005-07-03 10:15")
    lab = Lab(tmp_path_factory.mktemp("troubled"), server.new_database()).configure()
    lab.load(days)
    return lab


@pytest.fixture(scope="module")
def site(troubled):
    """Tests leave no mark or acknowledgement holding in it."""
    with served(troubled) as client:
        yield client
