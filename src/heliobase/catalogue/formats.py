"""The formats."""

FORMATS = {
    "bsrn": "bsrn",
    "pangaea": "pangaea",
    "toa5": "toa5",
    "surfrad": "surfrad",
    "solrad": "solrad",
    "inmet": "inmet",
    "midc": "midc",
    "srml": "srml",
    "sonda": "sonda",
    "campbell-array": "campbell",
    "csv": "delimited",
}
"""By name, its module in `formats/known/`, in the order they are tried on a file."""

FORMAT_NAMES = tuple(FORMATS)
