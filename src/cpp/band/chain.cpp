#include "band/chain.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "band/cholesky.h"
#include "band/lanes.h"
#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr double kLogTwoPi = 1.8378770664093453;

void add(double* to, const double* from, Index count, double weight = 1) {
  each_lane(count, [=](Index d) { to[d] += weight * from[d]; });
}

// Calls visit(a, b, row, k) for each entry a <= b of the H at position t, which falls on band(row, k).
template <class Visit>
void each_entry(Index t, Index span, Visit visit) {
  for (Index a = 0; a < span; ++a) {
    const Index row = std::max<Index>(t - a, 0);
    for (Index b = a; b < span; ++b) visit(a, b, row, row - std::max<Index>(t - b, 0));
  }
}

struct Sequence {
  Index first_run, end_run, first, length;

  Sequence(const Chain& chain, Index index)
      : first_run(chain.sequence_starts[index]),
        end_run(chain.sequence_starts[index + 1]),
        first(chain.run_starts[first_run]),
        length(chain.run_starts[end_run] - first) {}
};

void assemble(const Chain& chain, const Sequence& sequence, Matrix<double> local, Cube<double> band,
              Matrix<double> linear) {
  const Index span = chain.span, lanes = band.depth;
  std::fill(band.data, band(band.rows, 0), 0.0);
  std::fill(linear.data, linear[linear.rows], 0.0);
  for (Index run = sequence.first_run, t = 0; run < sequence.end_run; ++run) {
    sum_potentials(chain.potentials, chain.memberships, run, local.data);
    for (const Index end = chain.run_starts[run + 1] - sequence.first; t < end; ++t) {
      each_entry(t, span, [&](Index a, Index b, Index row, Index k) {
        add(band(row, k), local[a * span + b], lanes, a != b && k == 0 ? 2 : 1);
      });
      for (Index a = 0; a < span; ++a) add(linear[std::max<Index>(t - a, 0)], local[span * span + a], lanes);
    }
  }
}

// Adds -(x - μ)ᵀ H (x - μ), as the squares of Lᵀ (x - μ) weighted by the pivots.
void subtract_distance(Cube<const double> factor, Matrix<const double> residual, double* scratch,
                       double* sum) {
  const Index lanes = factor.depth;
  for (Index t = 0; t < factor.rows; ++t) {
    std::copy_n(residual[t], lanes, scratch);
    for (Index k = std::min(factor.rows - 1 - t, factor.cols - 1); k >= 1; --k)
      each_lane(lanes,
                [=, l = factor(t + k, k), r = residual[t + k]](Index d) { scratch[d] += l[d] * r[d]; });
    each_lane(lanes,
              [=, inverse = factor(t, 0)](Index d) { sum[d] -= scratch[d] * scratch[d] / inverse[d]; });
  }
}

// Turns the band of H⁻¹ into that of the derivative by H, which is ½ (H⁻¹ + μ μᵀ - x xᵀ).
template <class T>
void precision_derivative(Matrix<const T> x, Matrix<const double> mean, Cube<double> band) {
  for (Index t = 0; t < band.rows; ++t)
    for (Index k = std::min(t, band.cols - 1); k >= 0; --k)
      each_lane(band.depth, [out = band(t, k), m = mean[t], n = mean[t - k], p = x[t], q = x[t - k]](
                                Index d) { out[d] = 0.5 * (out[d] + m[d] * n[d] - double(p[d]) * q[d]); });
}

// The reverse of `assemble`: each derivative goes back to the regions that made its entry.
void scatter(const Chain& chain, const Sequence& sequence, Cube<const double> band,
             Matrix<const double> linear, Matrix<double> local, Cube<double> gradient) {
  const Index span = chain.span, lanes = band.depth;
  const auto& [starts, regions, weights] = chain.memberships;
  for (Index run = sequence.first_run, t = 0; run < sequence.end_run; ++run) {
    std::fill(local.data, local[local.rows], 0.0);
    for (const Index end = chain.run_starts[run + 1] - sequence.first; t < end; ++t) {
      each_entry(t, span, [&](Index a, Index b, Index row, Index k) {
        add(local[a * span + b], band(row, k), lanes);
      });
      for (Index a = 0; a < span; ++a) add(local[span * span + a], linear[std::max<Index>(t - a, 0)], lanes);
    }
    for (Index a = 0; a < span; ++a)
      for (Index b = 0; b < a; ++b) std::copy_n(local[b * span + a], lanes, local[a * span + b]);
    for (Index k = starts[run]; k < starts[run + 1]; ++k)
      add(gradient(regions[k], 0), local.data, local.rows * lanes, weights[k]);
  }
}

template <class T>
void likelihood_of(const Chain& chain, Matrix<const T> all_x, Matrix<double> likelihood,
                   Cube<double> gradient) {
  const Index span = chain.span, lanes = all_x.cols, entries = chain.potentials.cols;
  Index longest = 0;
  for (Index i = 0; i < likelihood.rows; ++i) longest = std::max(longest, Sequence(chain, i).length);
  std::vector<double> bands(2 * longest * span * lanes), vectors(2 * longest * lanes), small(entries * lanes);
  const Matrix<double> local{small.data(), entries, lanes};
  std::fill(gradient.data, gradient(gradient.rows, 0), 0.0);
  for (Index i = 0; i < likelihood.rows; ++i) {
    check_interrupt();
    const Sequence sequence(chain, i);
    const Index length = sequence.length;
    const auto x = all_x.slice(sequence.first, sequence.first + length);
    const Cube<double> factor{bands.data(), length, span, lanes},
        inverse{factor(length, 0), length, span, lanes};
    const Matrix<double> mean{vectors.data(), length, lanes}, residual{mean[length], length, lanes};
    vectorised([&] { assemble(chain, sequence, local, factor, mean); });
    factorise(factor);
    solve(factor, mean);
    double* sum = likelihood[i];
    log_determinant(factor, {sum, lanes});
    vectorised([&] {
      each_lane(length * lanes, [=](Index k) { residual.data[k] = x.data[k] - mean.data[k]; });
      subtract_distance(factor, residual, local.data, sum);
    });
    for (Index d = 0; d < lanes; ++d) sum[d] = 0.5 * (sum[d] - double(length) * kLogTwoPi);
    if (gradient.rows == 0) continue;
    inverse_band(factor, inverse);
    vectorised([&] {
      precision_derivative(x, mean, inverse);
      scatter(chain, sequence, inverse, residual, local, gradient);
    });
  }
}

}  // namespace

void sum_potentials(Cube<const double> potentials, const Memberships& memberships, Index run, double* out) {
  const Index size = potentials.cols * potentials.depth;
  std::fill_n(out, size, 0.0);
  for (Index k = memberships.starts[run]; k < memberships.starts[run + 1]; ++k)
    add(out, potentials(memberships.regions[k], 0), size, memberships.weights[k]);
}

void assemble_chain(const Chain& chain, Cube<double> band, Matrix<double> linear) {
  std::vector<double> local(chain.potentials.cols * band.depth);
  vectorised([&] {
    for (Index i = 0; i + 1 < chain.sequence_starts.size; ++i) {
      const Sequence sequence(chain, i);
      const Index first = sequence.first, end = first + sequence.length;
      assemble(chain, sequence, {local.data(), chain.potentials.cols, band.depth}, band.slice(first, end),
               linear.slice(first, end));
    }
  });
}

void chain_moments(const Chain& chain, Matrix<double> mean, Matrix<double> variance) {
  const Index span = chain.span, lanes = mean.cols;
  std::vector<double> local(chain.potentials.cols * lanes), storage;
  for (Index i = 0; i + 1 < chain.sequence_starts.size; ++i) {
    check_interrupt();
    const Sequence sequence(chain, i);
    const Index length = sequence.length;
    storage.resize(length * (2 * span + 1) * lanes);
    const Cube<double> factor{storage.data(), length, span, lanes},
        inverse{factor(length, 0), length, span, lanes};
    const Matrix<double> means{inverse(length, 0), length, lanes};
    vectorised([&] {
      assemble(chain, sequence, {local.data(), chain.potentials.cols, lanes}, factor, means);
    });
    factorise(factor);
    solve(factor, means);
    inverse_band(factor, inverse);
    for (Index run = sequence.first_run, t = 0; run < sequence.end_run; ++run) {
      double *sum = mean[run], *squares = variance[run];
      const Index count = chain.run_starts[run + 1] - chain.run_starts[run];
      std::fill_n(sum, lanes, 0.0), std::fill_n(squares, lanes, 0.0);
      for (const Index end = t + count; t < end; ++t)
        each_lane(lanes, [=, m = means[t], v = inverse(t, 0)](Index d) {
          sum[d] += m[d], squares[d] += v[d] + m[d] * m[d];
        });
      each_lane(lanes, [=](Index d) {
        sum[d] /= double(count), squares[d] = squares[d] / double(count) - sum[d] * sum[d];
      });
    }
  }
}

void chain_likelihood(const Chain& chain, Matrix<const float> x, Matrix<double> likelihood,
                      Cube<double> gradient) {
  likelihood_of(chain, x, likelihood, gradient);
}

void chain_likelihood(const Chain& chain, Matrix<const double> x, Matrix<double> likelihood,
                      Cube<double> gradient) {
  likelihood_of(chain, x, likelihood, gradient);
}

}  // namespace spssx
