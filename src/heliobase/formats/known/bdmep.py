"""`bdmep`: INMET's BDMEP database: the daily sunshine hours of Brazil's conventional stations.

Before 2020 it gave a row for each synoptic hour, with the day's sunshine on the row of 0000. Its
hourly files are those of the automatic stations, which `inmet` reads.
"""

import re
from dataclasses import replace

from heliobase.formats.batch import ReadOptions
from heliobase.formats.cells.splitting import split_line
from heliobase.formats.header.head import Head, plain_name
from heliobase.formats.known import inmet, preamble
from heliobase.formats.known.declared import Table, layout_by_first
from heliobase.formats.layout import FOREIGN_LINE, Layout
from heliobase.glossary import DAY_S

_CURRENT = Table(
    "Data Medicao and INSOLACAO TOTAL, DIARIO(h), as BDMEP's daily files have",
    markers=(r"Data Medi\S{2,4}o", r"INSOLA\S{2,4}O TOTAL\W+DI\S{1,2}RI[OA]"),
    clock={"date": "datamedicao"},
    channels={"sunshine": "insolacaototaldiari[oa]h"},
    step_s=DAY_S,
    date_order="dmy",
    opening=r"\W*(Nome:|BDMEP - INMET|Data Medi|Esta\S{2,4}o\W+Data\b)",
)
_OLD = replace(
    _CURRENT,
    expected="Estacao, Data, Hora and Insolacao, as BDMEP's older files have",
    markers=(r"Esta\S{2,4}o", "Hora", r"Insola\S{2,4}o"),
    clock={"date": "data"},
    channels={"sunshine": "insolacao"},
)
_LATER_HOUR = re.compile(r"(0?[1-9]|1\d|2[0-3]):?00(\.0)?")


def recognise(head: Head) -> bool:
    return _CURRENT.recognise(head) or _OLD.recognise(head)


def layout(head: Head, options: ReadOptions) -> Layout:
    if inmet.recognise(head):
        return inmet.layout(head, options)
    result = layout_by_first((_CURRENT, _OLD), head, options)
    result.place = preamble.place_in(preamble.text_above(head, result), inmet.NAME)
    names = [plain_name(name) for name in result.names]
    if "hora" in names:
        at = names.index("hora")

        def first_of_day(line: str) -> str:
            hour = "".join(split_line(line, result.delimiter)[at : at + 1])
            return FOREIGN_LINE if _LATER_HOUR.fullmatch(hour) else line

        result.rewrite = first_of_day
    return result
