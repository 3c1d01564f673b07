"""The formats, in the order they are tried. A new one is a module, a line here, and its name."""

from typing import Protocol

from heliobase.formats.batch import ReadOptions
from heliobase.formats.header.head import Head
from heliobase.formats.known import (
    bsrn,
    campbell,
    delimited,
    inmet,
    midc,
    pangaea,
    solrad,
    sonda,
    srml,
    surfrad,
    toa5,
)
from heliobase.formats.layout import Layout


class Format(Protocol):
    def recognise(self, head: Head) -> bool: ...
    def layout(self, head: Head, options: ReadOptions) -> Layout: ...


FORMATS: dict[str, Format] = {
    "bsrn": bsrn,
    "pangaea": pangaea,
    "toa5": toa5,
    "surfrad": surfrad,
    "solrad": solrad,
    "inmet": inmet,
    "midc": midc,
    "srml": srml,
    "sonda": sonda,
    "campbell-array": campbell,
    "csv": delimited,
}


def format_of(head: Head, options: ReadOptions) -> str:
    """The configured format, else the first that recognises the file."""
    source = options.source
    if source.format or source.array_id is not None:
        return source.format or "campbell-array"
    return next(name for name, module in FORMATS.items() if module.recognise(head))
