import pytest

from heliobase.config.fields import parse_duration
from heliobase.config.file import load_config
from heliobase.errors import UsageError
from tests.fixtures.lab import BOTUCATU, STATION


def loaded(tmp_path, more="", **settings):
    (path := tmp_path / "heliobase.toml").write_text(STATION.format(**BOTUCATU | settings) + more)
    return load_config(path)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"source": "colums = {}"},
            r"stations.lab.sources\[1\]: unknown key 'colums'; did you mean 'columns'",
        ),
        ({"source": "columns = { gih = 5 }"}, "did you mean 'ghi'"),
        ({"source": "columns = { ghi = 0 }"}, "counted from 1"),
        ({"source": 'format = "toa"'}, "did you mean 'toa5'"),
        ({"source": 'units = "furlongs"'}, "unknown unit"),
        ({"latitude": 95}, "stations.lab.latitude"),
        ({"timezone": "Mars/Olympus"}, "is not a time zone"),
        ({"step": "7min"}, "must divide an hour"),
        ({"step": "five"}, "is not a duration"),
        ({"more": "[stations.lab.quality]\nunusable = ['closur']"}, "did you mean 'closure'"),
        ({"more": "[[stations.lab.clock]]\noffset = '2min'"}, "whole number of steps"),
        (
            {"more": "[[stations.lab.clock]]\noffset = '1h'\nfrom = 2005-02-01\nto = 2005-01-01"},
            "after 'to'",
        ),
        ({"more": "[[stations.lab.calibration]]\ncomponent = 'ghi'\n" * 2}, "overlap"),
        ({"more": "[[stations.lab.shadow_ring]]\nwidth = 0.1"}, "'width' and 'radius'"),
        ({"more": "oops\n"}, "line 12"),
    ],
)
def test_a_mistake_is_named(tmp_path, settings, message):
    with pytest.raises(UsageError, match=message):
        loaded(tmp_path, **settings)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_is_read(tmp_path, encoding):
    (path := tmp_path / "heliobase.toml").write_text(STATION.format(**BOTUCATU), encoding)
    assert load_config(path).stations["lab"].step == 300


@pytest.mark.parametrize(
    ("text", "seconds"), [("30s", 30), ("1h30min", 5400), ("-1h", -3600), ("2 days", 172800)]
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds
