"""`surfrad`: NOAA's Surface Radiation Budget network. Upwelling solar follows global."""

from heliobase.formats.batch import ReadOptions
from heliobase.formats.header.head import Head
from heliobase.formats.known import noaa
from heliobase.formats.layout import Layout


def recognise(head: Head) -> bool:
    return noaa.width_of(head) >= noaa.SURFRAD_LEAST_WIDTH


def layout(head: Head, options: ReadOptions) -> Layout:
    return noaa.layout(head, options, {"ghi": 8, "dni": 12, "dhi": 14})
