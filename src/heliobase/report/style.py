"""The look of every figure: Okabe and Ito's colour-blind-safe palette, and units on each axis."""

import io
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.dates as mdates
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from heliobase.errors import UsageError
from heliobase.files import written_atomically

COLOURS = {"ghi": "#0072B2", "dni": "#009E73", "dhi": "#CC79A7"}
TITLES = {"ghi": "Global", "dni": "Direct normal", "dhi": "Diffuse"}
MEASURED, ESTIMATED, MISSING, ALARM = "#0072B2", "#E69F00", "#CFCFCF", "#D55E00"
DOUBTED, FROM_REFERENCE = "#CC79A7", "#009E73"
WIDTH_IN = 10.0
_FORMATS = (".png", ".svg", ".pdf")
_SETTINGS: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "legend.frameon": False,
    "text.parse_math": False,  # a station's name may hold a dollar sign
}


def new_figure(height_in: float, width_in: float = WIDTH_IN) -> Figure:
    mpl.rcParams.update(_SETTINGS)
    return Figure(figsize=(width_in, height_in), layout="constrained")


def date_axis(axes: Axes) -> None:
    locator = mdates.AutoDateLocator(minticks=3, maxticks=13)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]


def day_axis(axes: Axes) -> None:
    """A date axis for whole days, which shows no hours however few the days are."""
    date_axis(axes)
    first, last = axes.get_xlim()
    if last - first < 7:
        axes.xaxis.set_major_locator(mdates.DayLocator())  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_formatter(mdates.DateFormatter("%Y-%m-%d"))  # type: ignore[no-untyped-call]


def save_figure(figure: Figure, target: Path) -> None:
    if target.suffix.lower() not in _FORMATS:
        raise UsageError(f"{target}: the extension must be one of {', '.join(_FORMATS)}")
    with written_atomically(target) as draft:
        figure.savefig(draft, format=target.suffix.lower()[1:], dpi=130)


def as_png(figure: Figure) -> bytes:
    """With a palette of 256 colours, which makes a heat map a third of the size."""
    from PIL import Image

    figure.set_dpi(125)
    canvas, packed = FigureCanvasAgg(figure), io.BytesIO()
    pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(packed, "png")
    return packed.getvalue()
