"""Imports point one way."""

import re

import pytest

from tests.fixtures.shared import ROOT

MAY_IMPORT = {
    "cli": {"jobs", "report", "science", "store"},
    "api": {"jobs", "science"},
    "jobs": {"formats", "science", "store"},
    "report": {"science", "store"},
    **{layer: set() for layer in ("formats", "science", "store", "config")},
}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    text = "".join(
        path.read_text("utf-8") for path in (ROOT / "src/heliobase" / layer).rglob("*.py")
    )
    imported = set(re.findall(r"from heliobase\.(\w+)", text)) & MAY_IMPORT.keys()
    assert imported - {layer, "config"} <= MAY_IMPORT[layer]
