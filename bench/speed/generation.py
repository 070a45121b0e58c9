"""Parameter generation from a Gaussian for each frame, against the faster of nnmnkwii and scipy."""

import sys
from importlib.util import find_spec
from unittest.mock import Mock

import numpy as np
from scipy.linalg import solveh_banded

from bench.speed._timing import Row, best_seconds
from spssx.generation import generate_trajectory
from spssx.generation._windows import WINDOWS

FRAMES = 1000


def with_scipy(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Assembles all dimensions at once in numpy, and solves each with LAPACK."""
    precision = 1 / variance.T.reshape(3, -1, FRAMES)
    precision[1:, :, [0, -1]] = 0
    weighted = precision * mean.T.reshape(precision.shape)
    band, linear = np.zeros((3, precision.shape[1], FRAMES + 2)), np.zeros((precision.shape[1], FRAMES + 2))
    for i, taps in enumerate(WINDOWS.T):
        linear[:, i : i + FRAMES] += np.tensordot(taps, weighted, 1)
        for j in range(i, 3):
            band[j - i, :, i : i + FRAMES] += np.tensordot(taps * WINDOWS[:, j], precision, 1)
    systems = zip(band.swapaxes(0, 1)[..., 1:-1], linear[:, 1:-1], strict=True)
    return np.transpose([solveh_banded(a, b, lower=True, check_finite=False) for a, b in systems])


def with_nnmnkwii(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    # nnmnkwii imports pkg_resources, which setuptools has dropped, only to find its example data.
    if "pkg_resources" not in sys.modules and find_spec("pkg_resources") is None:
        sys.modules["pkg_resources"] = Mock(resource_filename=lambda *_: "")
    from nnmnkwii.paramgen import mlpg

    return mlpg(mean, variance, [(0, 0, np.ones(1)), (1, 1, WINDOWS[1].copy()), (1, 1, WINDOWS[2].copy())])


def row(size: int) -> Row:
    rng = np.random.default_rng(size)
    mean, variance = rng.normal(size=(FRAMES, 3 * size)), rng.uniform(0.1, 2, (FRAMES, 3 * size))
    seconds = {}
    for name, peer in {"scipy": with_scipy, "nnmnkwii": with_nnmnkwii}.items():
        np.testing.assert_allclose(generate_trajectory(mean, variance), peer(mean, variance), atol=1e-9)
        seconds[name] = best_seconds(lambda peer=peer: peer(mean, variance), 30)
    ours, faster = (
        best_seconds(lambda: generate_trajectory(mean, variance), 200),
        min(seconds, key=seconds.get),
    )
    return Row(
        f"Parameter generation, {size} dimensions, {FRAMES:,} frames", ours, faster, seconds[faster], 10
    )


def measure() -> list[Row]:
    return [row(25), row(60)]
