"""`decomposition`: direct and diffuse under a measured global."""

import numpy as np

from heliobase.science.estimators.gaps import Guess
from heliobase.science.estimators.request import Request


def guess(request: Request) -> Guess:
    gaps, carried = request.gaps, request.carried
    has_global = ~np.isnan(gaps.irradiance.ghi[gaps.steps])
    return carried._replace(values=np.where(has_global, carried.values, np.nan))
