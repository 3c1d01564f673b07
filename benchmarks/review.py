"""The review page's answers on twelve simulated years of 1-minute data, as a client times them."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import httpx

CURVES = "curves?station=botucatu_simulated&from={}&to={}"
VIEWS = {
    "a day": CURVES.format("2005-07-02", "2005-07-02"),
    "17 days, the longest read by the step": CURVES.format("2005-07-01", "2005-07-17"),
    "six months, the longest read by the hour": CURVES.format("2005-07-01", "2005-12-31"),
    "twelve years": CURVES.format("1996-01-01", "2007-12-31"),
    "the overview of twelve years": "overview?station=botucatu_simulated",
    "what needs attention": "attention",
    "a point, with its line": "point?station=botucatu_simulated&time=2005-07-31T12:00",
}


def review_rows(config: Path, url: str, repeats: int = 9) -> Iterator[tuple[str, str]]:
    """For each view of a loaded archive, its median time and its size."""
    command = [sys.executable, "-m", "heliobase", "--quiet", "--config", config, "--database", url]
    command += ["serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            page = httpx.URL(server.stdout.readline().strip())
            with httpx.Client(timeout=60, trust_env=False) as client:
                client.get(page)
                for name, path in VIEWS.items():
                    address = page.join(f"/api/{path}")
                    answers = [client.get(address).raise_for_status() for _ in range(repeats)]
                    seconds = median(answer.elapsed.total_seconds() for answer in answers)
                    size_kb = len(answers[0].content) / 1000
                    yield f"review page: {name}", f"{seconds:.2f} s, {size_kb:.0f} kB"
        finally:
            server.terminate()
