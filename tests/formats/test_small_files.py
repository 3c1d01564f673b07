"""The fast path for small files gives just what the plain one does."""

import random
from dataclasses import asdict
from datetime import date

import numpy as np
import pytest

from heliobase.formats.small_files import read_small_files
from heliobase.jobs.setup.simulate import Simulation, simulate
from tests.fixtures.reading import Read, options_of
from tests.fixtures.skies import as_csv, mixed_days


def _with_middle_line(text, change):
    lines = text.split("\n")
    lines[100] = change(lines[100])
    return "\n".join(lines)


DAMAGE = [
    *(
        lambda text: text,
        lambda text: text,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text[:-9],
    ),
    *(
        lambda text: text + "\n",
        lambda text: text + "junk\n",
        lambda text: "".join(text.splitlines(True)[::2]),
    ),
    lambda text: text.replace("dni,dhi", "dhi,dni"),
    lambda text: _with_middle_line(text, lambda line: line.replace("200", "199", 1)),
    lambda text: _with_middle_line(text, lambda line: f"{line},0.5"),
    lambda text: _with_middle_line(text, lambda line: f"{line}x"),
]


@pytest.fixture(params=["csv", "campbell"])
def files(request, tmp_path):
    if request.param == "csv":
        frame = mixed_days(days=24)
        return [as_csv(frame.iloc[at : at + 288]) for at in range(0, len(frame), 288)], {}
    paths = simulate(tmp_path, Simulation(date(2004, 12, 20), date(2005, 1, 12), files="daily"))
    return [path.read_text() for path in paths], {"array_id": 101, "columns": {"ghi": 5, "dhi": 7}}


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_reading_each_alone(files, seed):
    texts, settings = files
    rng = random.Random(seed)
    contents = [
        (rng.choice(DAMAGE)(text) if seed and at else text).encode()
        for at, text in enumerate(texts)
    ]
    batches = read_small_files(contents, options_of(**settings))
    assert sum(batch is not None for batch in batches) >= (1 if seed else 20)
    for content, batch in zip(contents, batches, strict=True):
        if batch is not None:
            (alone,) = Read(content, **settings).batches
            np.testing.assert_equal(asdict(batch), asdict(alone))
