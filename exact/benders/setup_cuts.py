"""Cuts that keep a fraction of a setup from serving the best centers in full.

For a day, a product and any set of centers: what they receive is at most the sum, over the days when it
may have been made, of either that day's shipment or their demand if it was made then. These are the
(l, S) inequalities of lot sizing, taken center by center.
"""

import numpy as np
from scipy import sparse

from exact.core.matrix import Matrix
from exact.core.preprocessing import Preprocessed

LEAST_VIOLATION = 0.01
"""As a share of the centers' demand."""


def violated_setup_cuts(supply: Matrix, data: Preprocessed, values: np.ndarray) -> sparse.csr_array:
    """Rows that must be at most 0: for each day and product, the most violated, in units and as a share."""
    ship, orders = supply.columns["ship"], data.orders
    made, shipped_on, shipped_product = ship.axes
    deliver = supply.columns["deliver"].grid(orders.shape)
    makes = supply.columns["makes"].grid(data.can_make.shape)
    setup = np.where(made >= 0, makes[made.clip(0), shipped_product], -1)

    # The set to try is the centers that are served most fully, cut off at each place.
    received = np.where(deliver >= 0, values[deliver], 0)
    fullest = np.argsort(-received / np.maximum(orders, 1e-9), axis=1)
    received, ordered = (np.take_along_axis(each, fullest, 1).cumsum(axis=1) for each in (received, orders))
    ordered_then = ordered[shipped_on, :, shipped_product]
    by_setup = np.where(setup[:, None] >= 0, ordered_then * values[setup][:, None], np.inf)
    excess = received.copy()
    covered = np.minimum(by_setup, values[ship.at][:, None])
    np.subtract.at(excess.swapaxes(1, 2), (shipped_on, shipped_product), covered)
    share = excess / np.maximum(ordered, 1e-9)
    place = np.arange(orders.shape[1])[:, None]
    chosen = (place == excess.argmax(axis=1, keepdims=True)) | (place == share.argmax(axis=1, keepdims=True))

    found = np.argwhere(chosen & (share > LEAST_VIOLATION))
    cuts = np.zeros((len(found), supply.width))
    for cut, (day, last, product) in zip(cuts, found, strict=True):
        columns = deliver[day, fullest[day, : last + 1, product], product]
        sources = (shipped_on == day) & (shipped_product == product)
        tighter = by_setup[:, last] < values[ship.at]
        cut[columns[columns >= 0]] = 1
        cut[setup[sources & tighter]] = -ordered[day, last, product]
        cut[ship.at[sources & ~tighter]] = -1
    return sparse.csr_array(cuts)
