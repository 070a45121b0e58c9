"""Band Cholesky and solve, against LAPACK."""

import numpy as np
from scipy.linalg.lapack import dpbsv

from bench.speed._timing import Row, best_seconds
from spssx.generation import BandCholesky

ROWS, SYSTEMS = 1000, 25


def measure() -> list[Row]:
    rng = np.random.default_rng(0)
    band, b = rng.uniform(-1, 1, (ROWS, 3, SYSTEMS)), rng.normal(size=(ROWS, SYSTEMS))
    band[:, 0] += 6
    # Each side gets the layout that it likes, and LAPACK the faster of its two triangles.
    uppers = [np.asfortranarray(each[::-1]) for each in band.T]
    lowers = [np.asfortranarray([np.roll(row, -k) for k, row in enumerate(each)]) for each in band.T]
    columns = np.ascontiguousarray(b.T)

    def ours() -> np.ndarray:
        return BandCholesky(band).solve(b)

    def theirs(lower: bool) -> list[np.ndarray]:
        return [dpbsv(a, x, lower)[1] for a, x in zip(lowers if lower else uppers, columns, strict=True)]

    for lower in (False, True):
        np.testing.assert_allclose(ours().T, theirs(lower), atol=1e-12)
    peer = min(best_seconds(lambda: theirs(False), 50), best_seconds(lambda: theirs(True), 50))
    work = f"Band Cholesky and solve, {SYSTEMS} systems of {ROWS:,}, half-width 2"
    return [Row(work, best_seconds(ours, 200), "LAPACK", peer, target=4)]
