"""Whatever arrives, in whatever order, each run ends in the state of a rebuild."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from heliobase.jobs.derive import window
from heliobase.science.geometry import Location
from tests.fixtures.skies import as_csv, mixed_days

DAY_COUNT, PER_DAY = 40, 48
PROVENANCE = ("file", "file_id", "line")
days = st.integers(0, DAY_COUNT - 1).map(
    lambda day: f"{pd.Timestamp('2004-12-15') + pd.Timedelta(days=day):%Y-%m-%d}"
)
places = st.integers(0, DAY_COUNT * PER_DAY - 20)


def damaged_readings(longitude):
    frame = mixed_days("2004-12-15", DAY_COUNT, "30min", seed=2, site=Location(-22.85, longitude))
    rng = np.random.default_rng(0)
    frame.iloc[1000:1400] = frame.shift(2).iloc[1000:1400]
    frame.iloc[300:420, 1] = 0.0
    return frame.mask(rng.random(frame.shape) < 0.04)[rng.random(len(frame)) > 0.04]


class Archive(RuleBasedStateMachine):
    def __init__(self, lab):
        super().__init__()
        self.lab, self.spans, self.history, self.marks = lab, {}, {}, []

    # At 130° E the sun is up at the station's midnight, so that days depend on one another.
    @initialize(longitude=st.sampled_from([-48.45, 130]), start=places)
    def start(self, longitude, start):
        self.readings, self.settings = (
            damaged_readings(longitude),
            {"longitude": longitude, "step": "30min"},
        )
        self.lab.configure(**self.settings)
        self.new_file(start // 2, 600, 1.0)

    def settle(self, *command):
        result = self.lab(*command or ["run"], status=(0, 3))
        self.lab("aggregate")
        self.lab("verify")
        return result

    @rule(start=places, length=st.integers(20, 700), gain=st.sampled_from([1.0, 1.0, 1.01]))
    def new_file(self, start, length, gain):
        self.spans[name := f"{len(self.spans)}.csv"] = (start, length, gain)
        self.lab.write(name, self.readings.iloc[start : start + length] * gain)
        self.settle("ingest" if length % 2 else "run")

    @rule(data=st.data(), more=st.integers(1, 200), cut=st.integers(0, 20))
    def grow(self, data, more, cut):
        start, length, gain = self.spans[name := data.draw(st.sampled_from(sorted(self.spans)))]
        self.spans[name] = (start, length + more, gain)
        text = as_csv(self.readings.iloc[start : start + length + more] * gain)
        self.lab.write(name, text[: len(text) - cut])
        self.settle()

    @rule(data=st.data(), how=st.sampled_from([("undo", "--file"), ("ingest", "--reread")]))
    def undo_or_reread(self, data, how):
        self.settle(*how, f"data/{data.draw(st.sampled_from(sorted(self.spans)))}")

    @rule(verdict=st.sampled_from(["bad", "good"]), day=days)
    def mark(self, verdict, day):
        period = ("--from", f"{day} 10:00", "--to", f"{day} 23:30")
        self.marks.append(self.settle("mark", verdict, *period, "--reason", "test").out.split()[1])

    @precondition(lambda self: self.marks)
    @rule()
    def withdraw(self):
        self.settle("mark", "withdraw", self.marks.pop(0))

    @rule(
        entry=st.sampled_from(
            [
                "calibration]]\ncomponent = 'ghi'\nfactor = 1.07",
                "clock]]\noffset = '-1h'",
                "not_installed]]\ncomponent = 'dni'",
            ]
        ),
        period=st.lists(days, min_size=2, max_size=2).map(sorted),
    )
    def edit_history(self, entry, period):
        self.history[entry] = f"[[stations.lab.{entry}\nfrom = {period[0]}\nto = {period[1]}\n"
        self.lab.configure("".join(self.history.values()), **self.settings)
        self.settle()


def test_every_run_ends_as_a_rebuild(new_lab, monkeypatch):
    monkeypatch.setattr(window, "STAMPS_PER_WINDOW", 13 * PER_DAY)
    run_state_machine_as_test(
        lambda: Archive(new_lab()),
        settings=settings(max_examples=8, stateful_step_count=8, phases=[Phase.generate]),
    )


@pytest.mark.parametrize("longitude", [-48.45, 130])
def test_neither_arrival_order_nor_window_size_shows(new_lab, monkeypatch, longitude):
    readings, (at_once, piecemeal) = damaged_readings(longitude), (new_lab(), new_lab())
    at_once.configure(longitude=longitude, step="30min").load(readings)
    monkeypatch.setattr(window, "STAMPS_PER_WINDOW", 2 * PER_DAY)
    piecemeal.configure(longitude=longitude, step="30min")
    for piece in np.random.default_rng(1).permutation(9):
        piecemeal.write(f"{piece}.csv", readings.iloc[piece * 211 : (piece + 1) * 211])
        piecemeal("run")
    assert piecemeal.snapshot(*PROVENANCE) == at_once.snapshot(*PROVENANCE)


def test_verify_finds_tampering_and_rebuild_mends_it(lab):
    lab.configure(step="30min").load(damaged_readings(-48.45))
    clean = lab.snapshot()
    lab.rows(
        "UPDATE heliobase_store.estimate SET value = value + 1 WHERE component = 'ghi' RETURNING 1"
    )
    lab.rows("UPDATE heliobase_store.sample SET file_id = 99 WHERE line = 50 RETURNING 1")
    tampered = lab.snapshot()
    assert {row["problem"] for row in lab("verify", "--format", "json", status=1).json} == {
        "estimate differs from a rebuild",
        "sample differs from a rebuild",
        "sample refers to a file that is not there",
    }
    assert lab.snapshot() == tampered
    lab("rebuild")
    assert lab.snapshot() == clean
