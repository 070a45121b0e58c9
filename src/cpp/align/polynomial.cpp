#include "align/polynomial.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {

namespace {

template <class Time>
void fill_design(Matrix<double> design, Time time) {
  for (Index i = 0; i < design.rows; ++i) design[i][0] = 1;
  // The three-term recurrence of the orthonormal polynomials: x p_k = a_{k+1} p_{k+1} + a_k p_{k-1}.
  double below = 0;
  for (Index k = 1; k < design.cols; ++k) {
    const double inverse = std::sqrt(4.0 * k * k - 1) / double(k);
    for (Index i = 0; i < design.rows; ++i) {
      double* row = design[i];
      row[k] = inverse * ((2 * time(i) - 1) * row[k - 1] - (k > 1 ? below * row[k - 2] : 0));
    }
    below = 1 / inverse;
  }
}

}  // namespace

void polynomial_design(Matrix<double> design) {
  const double step = 1.0 / double(std::max<Index>(design.rows, 1));
  fill_design(design, [=](Index i) { return (i + 0.5) * step; });
}

void polynomial_design(Span<const double> times, Matrix<double> design) {
  fill_design(design, [=](Index i) { return times[i]; });
}

namespace {

void add_frame(const float* frame, const double* basis, const SegmentSums& sums, Index segment) {
  const Index terms = sums.cross.cols, size = sums.cross.depth;
  for (Index k = 0; k < terms; ++k) {
    double *gram = sums.gram(segment, k), *cross = sums.cross(segment, k);
    for (Index l = 0; l < terms; ++l) gram[l] += basis[k] * basis[l];
#pragma omp simd
    for (Index d = 0; d < size; ++d) cross[d] += basis[k] * frame[d];
  }
  double* squares = sums.squares[segment];
#pragma omp simd
  for (Index d = 0; d < size; ++d) squares[d] += double(frame[d]) * frame[d];
}

}  // namespace

void sum_segments(Matrix<const float> frames, Span<const std::int64_t> boundaries, const SegmentSums& sums) {
  const Index segments = boundaries.size - 1, terms = sums.cross.cols;
  std::fill_n(sums.gram.data, segments * terms * terms, 0.0);
  std::fill_n(sums.cross.data, segments * terms * frames.cols, 0.0);
  std::fill_n(sums.squares.data, segments * frames.cols, 0.0);
  Index longest = 0;
  for (Index j = 0; j < segments; ++j) longest = std::max<Index>(longest, boundaries[j + 1] - boundaries[j]);
  std::vector<double> scratch(longest * terms);
  vectorised([&] {
    for (Index j = 0; j < segments; ++j) {
      if (j % 256 == 0) check_interrupt();
      const auto segment = frames.slice(boundaries[j], boundaries[j + 1]);
      const Matrix<double> design(scratch.data(), segment.rows, terms);
      polynomial_design(design);
      for (Index i = 0; i < segment.rows; ++i)
        if (std::none_of(segment[i], segment[i + 1], [](float value) { return std::isnan(value); }))
          add_frame(segment[i], design[i], sums, j);
    }
  });
}

}  // namespace spssx
