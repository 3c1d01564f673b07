"""`linear`: the straight line between a gap's edges, which is the baseline for the others."""

from heliobase.science.estimators.gaps import Gaps, Guess, by_day


def estimate(gaps: Gaps) -> Guess:
    before, after = by_day(gaps.scene, gaps.edges)[gaps.row, gaps.gap_of_step].T
    return Guess(before + (after - before) * gaps.places, gaps.edge_nodes)
