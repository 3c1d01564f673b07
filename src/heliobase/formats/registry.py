"""Loading the formats of the catalogue, and recognising a file's."""

from importlib import import_module
from typing import Protocol, cast

from heliobase.catalogue import formats
from heliobase.formats.batch import ReadOptions
from heliobase.formats.header.head import Head
from heliobase.formats.layout import Layout


class Format(Protocol):
    def recognise(self, head: Head) -> bool: ...
    def layout(self, head: Head, options: ReadOptions) -> Layout: ...


FORMATS = {
    name: cast("Format", import_module(f"heliobase.formats.known.{module}"))
    for name, module in formats.FORMATS.items()
}


def format_of(head: Head, options: ReadOptions) -> str:
    """The configured format, else the first that recognises the file."""
    source = options.source
    if source.format or source.array_id is not None:
        return source.format or "campbell-array"
    return next(name for name, module in FORMATS.items() if module.recognise(head))
