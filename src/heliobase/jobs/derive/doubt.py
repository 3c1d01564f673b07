"""Which readings a fault puts in doubt."""

import numpy as np

from heliobase.arrays import Mask
from heliobase.catalogue.quality_tests import FLAG_BITS
from heliobase.science.quality.flags import Flags


def in_doubt(flags: Flags) -> Mask:
    return np.asarray(flags & FLAG_BITS.get("in_doubt", 0) != 0)
