// Polynomial segment models: C = Z_N B + E for a segment C of N frames (Sun, Ding and Wu).
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// Z_N, (N, order + 1): Legendre polynomials, orthonormal on [0, 1], at the times (i + 1/2) / N.
void polynomial_design(Matrix<double> design);

// The same at any times from 0 to 1, one a row.
void polynomial_design(Span<const double> times, Matrix<double> design);

// What Eq. 2 and 3 need of each segment. Frames that hold a NaN are left out.
struct SegmentSums {
  Cube<double> gram;       // Z'Z, (segments, order + 1, order + 1)
  Cube<double> cross;      // Z'C, (segments, order + 1, dimensions)
  Matrix<double> squares;  // the diagonal of C'C, (segments, dimensions)
};

void sum_segments(Matrix<const float> frames, Span<const std::int64_t> boundaries, const SegmentSums& sums);

struct SegmentModels {
  Cube<const double> coefficients;  // B, (models, order + 1, dimensions)
  Matrix<const double> variances;   // (models, dimensions)
};

// The Viterbi search of Eq. 5 to 11. Segment j follows model `model_of[j]` and lies between boundaries j and
// j + 1. Boundary j moves by at most `reach[j]` frames, and every segment keeps a frame. The boundaries must
// rise strictly from 0 to the number of frames; the first and the last stay. Returns the log likelihood.
double resegment(Matrix<const float> frames, const SegmentModels& models, Span<const std::int64_t> model_of,
                 Span<const std::int64_t> reach, Span<std::int64_t> boundaries);

}  // namespace spssx
