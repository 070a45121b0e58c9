import numpy as np
import pytest

from spssx.generation import BandCholesky


def random_system(rng, rows, half, lanes):
    """Dense matrices, and their band with the corner outside the matrix poisoned."""
    distance = np.subtract.outer(np.arange(rows), np.arange(rows))
    lower = rng.normal(size=(lanes, rows, rows)) * 0.4 * ((distance > 0) & (distance <= half)) + 2 * np.eye(
        rows
    )
    dense = lower @ lower.transpose(0, 2, 1)
    return dense, band_of(dense, half, np.nan)


def band_of(dense, half, outside):
    band = np.full((dense.shape[1], half + 1, len(dense)), outside)
    for t in range(len(band)):
        for k in range(min(t, half) + 1):
            band[t, k] = dense[:, t, t - k]
    return band


@pytest.mark.parametrize("half", [0, 1, 2, 3, 6])
@pytest.mark.parametrize(("rows", "lanes"), [(0, 2), (1, 1), (2, 3), (5, 4), (23, 9)])
def test_band_algebra_equals_dense_algebra(both_paths, rows, half, lanes):
    rng = np.random.default_rng([rows, half])
    dense, band = random_system(rng, rows, half, lanes)
    b = rng.normal(size=(rows, lanes))
    factor = BandCholesky(band)
    inverse = np.linalg.inv(dense)
    np.testing.assert_allclose(factor.solve(b), np.einsum("dij,jd->id", inverse, b), atol=1e-10)
    np.testing.assert_allclose(factor.log_determinant(), np.linalg.slogdet(dense)[1], atol=1e-10)
    np.testing.assert_allclose(factor.inverse_band(), band_of(inverse, half, 0.0), atol=1e-10)


@pytest.mark.parametrize("value", [1e-150, 1e150, 7.0])
def test_a_long_log_determinant_does_not_overflow(value):
    assert BandCholesky(np.full((5000, 1, 1), value)).log_determinant() == pytest.approx(5000 * np.log(value))


@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf])
def test_an_indefinite_matrix_is_named_by_dimension_and_row(both_paths, bad):
    _, band = random_system(np.random.default_rng(0), 9, 2, 6)
    band[4, 0, 5] = bad
    with pytest.raises(ValueError, match="dimension 5 is not positive definite.*row 4"):
        BandCholesky(band)


def test_a_wrong_shape_or_a_nan_is_located():
    factor = BandCholesky(np.ones((3, 1, 2)))
    with pytest.raises(ValueError, match=r"shape \(4, 2\), but must have shape \(3, 2\)"):
        factor.solve(np.ones((4, 2)))
    with pytest.raises(ValueError, match=r"\[2, 1\] is nan"):
        factor.solve([[0, 0], [0, 0], [0, np.nan]])
    with pytest.raises(ValueError, match="band has shape"):
        BandCholesky(np.ones((3, 2)))
