"""The World Stress Map's faulting regimes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

REGIMES = {
    "NF": "normal faulting",
    "NS": "normal with strike-slip",
    "SS": "strike-slip",
    "TS": "thrust with strike-slip",
    "TF": "thrust faulting",
    "U": "unknown regime",
}


def regime_from_plunges(first: ArrayLike, second: ArrayLike, third: ArrayLike) -> NDArray[np.str_]:
    """Return Zoback's (1992) regime from the plunges of P, B and T, or of s1, s2 and s3.

    >>> regime_from_plunges([80, 5, 45], [5, 80, 0], [5, 5, 45]).tolist()
    ['NF', 'SS', 'U']
    """
    p, b, t = (np.asarray(plunge, dtype=np.float64) for plunge in (first, second, third))
    # Strict inequalities, as in the World Stress Map's own records.
    rules = {
        "NF": (p > 52) & (t < 35),
        "NS": (p > 40) & (p < 52) & (t < 20),
        "SS": (b > 45) & (((p < 40) & (t < 20)) | ((p < 20) & (t < 40))),
        "TS": (p < 20) & (t > 40) & (t < 52),
        "TF": (p < 35) & (t > 52),
    }
    return np.select(list(rules.values()), list(rules), "U")
