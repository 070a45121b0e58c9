#include "band/cholesky.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "band/lanes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

// A pivot that is zero, negative, infinite or NaN gives an inverse that fails this.
bool usable(double inverse_pivot) {
  return (inverse_pivot > 0) & (inverse_pivot < std::numeric_limits<double>::infinity());
}

void factorise_row(Cube<double> band, Index t) {
  const Index lanes = band.depth, reach = std::min(t, band.cols - 1);
  for (Index k = reach - 1; k >= 1; --k)
    for (Index j = k + 1; j <= reach; ++j)
      subtract_product(band(t, k), band(t, j), band(t - k, j - k), lanes);
  double* pivot = band(t, 0);
  for (Index k = 1; k <= reach; ++k) {
    double* entry = band(t, k);
    const double* inverse = band(t - k, 0);
    each_lane(lanes, [=](Index d) {
      const double multiplier = entry[d] * inverse[d];
      pivot[d] -= multiplier * entry[d];
      entry[d] = multiplier;
    });
  }
  each_lane(lanes, [=](Index d) { pivot[d] = 1 / pivot[d]; });
}

// The same in one pass over the lanes, for the half-width that deltas and second deltas give.
void factorise_row_of_three(Cube<double> band, Index t) {
  double *pivot = band(t, 0), *one = band(t, 1), *two = band(t, 2);
  const double *inverse1 = band(t - 1, 0), *inverse2 = band(t - 2, 0), *above = band(t - 1, 1);
  each_lane(band.depth, [=](Index d) {
    const double u2 = two[d], u1 = one[d] - u2 * above[d];
    const double l2 = u2 * inverse2[d], l1 = u1 * inverse1[d];
    pivot[d] = 1 / (pivot[d] - l2 * u2 - l1 * u1);
    one[d] = l1;
    two[d] = l2;
  });
}

}  // namespace

void factorise(Cube<double> band) {
  const Index bad_row = vectorised([&] {
    for (Index t = 0; t < band.rows; ++t) {
      band.cols == 3 && t >= 2 ? factorise_row_of_three(band, t) : factorise_row(band, t);
      const double* inverse = band(t, 0);
      Index good = 0;
      for (Index d = 0; d < band.depth; ++d) good += usable(inverse[d]);
      if (good < band.depth) return t;
    }
    return Index(-1);
  });
  if (bad_row < 0) return;
  const double* inverse = band(bad_row, 0);
  const Index lane = std::find_if_not(inverse, inverse + band.depth, usable) - inverse;
  throw std::domain_error("the matrix of dimension " + std::to_string(lane) +
                          " is not positive definite: the pivot of row " + std::to_string(bad_row) + " is " +
                          std::to_string(1 / inverse[lane]));
}

void solve(Cube<const double> factor, Matrix<double> b) {
  const Index rows = factor.rows, lanes = factor.depth, half = factor.cols - 1;
  vectorised([&] {
    for (Index t = 1; t < rows; ++t)
      for (Index k = std::min(t, half); k >= 1; --k) subtract_product(b[t], factor(t, k), b[t - k], lanes);
    for (Index t = rows - 1; t >= 0; --t) {
      double* x = b[t];
      const double* inverse = factor(t, 0);
      each_lane(lanes, [=](Index d) { x[d] *= inverse[d]; });
      for (Index k = std::min(rows - 1 - t, half); k >= 1; --k)
        subtract_product(x, factor(t + k, k), b[t + k], lanes);
    }
  });
}

void log_determinant(Cube<const double> factor, Span<double> out) {
  // Pivots are multiplied up, and a logarithm is taken only when the product nears the end of its range.
  std::vector<double> product(out.size, 1.0);
  std::fill(out.begin(), out.end(), 0.0);
  for (Index t = 0; t < factor.rows; ++t) {
    const double* inverse = factor(t, 0);
    for (Index d = 0; d < out.size; ++d) {
      const double next = product[d] * inverse[d];
      const bool in_range = next > 1e-200 && next < 1e200;
      if (!in_range) out[d] -= std::log(product[d]);
      product[d] = in_range ? next : inverse[d];
    }
  }
  for (Index d = 0; d < out.size; ++d) out[d] -= std::log(product[d]);
}

void inverse_band(Cube<const double> factor, Cube<double> out) {
  const Index rows = factor.rows, lanes = factor.depth;
  std::fill(out.data, out(rows, 0), 0.0);
  vectorised([&] {
    // Z[i, t] = δ(i, t) / D[t] - Σ_j Z[i, j] L[j, t], over the rows j below t.
    for (Index t = rows - 1; t >= 0; --t) {
      const Index reach = std::min(rows - 1 - t, factor.cols - 1);
      std::copy_n(factor(t, 0), lanes, out(t, 0));
      for (Index i = reach; i >= 0; --i)
        for (Index j = 1; j <= reach; ++j)
          subtract_product(out(t + i, i), out(t + std::max(i, j), std::abs(i - j)), factor(t + j, j), lanes);
    }
  });
}

}  // namespace spssx
