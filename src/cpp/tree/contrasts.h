// Sums of trees that keep one vector for each split: the contrast between its two sides.
//
// With weights a and b on the yes and no sides and n = a b / (a + b), a split's coefficient is
// z = √n (mean of yes - mean of no). These are orthonormal, so one quantisation step suits every split, and
// the many that hold little but noise round to zero. A sample gains z √n / a on the yes side, -z √n / b on
// the other.
#pragma once

#include <cstdint>

#include "bits.h"

namespace spssx {

// Trees as GrownTree has them, end to end; children count from their own tree's first node.
struct Splits {
  Span<const std::int32_t> question, no, yes;
};

template <class Scale, class Code>
struct ContrastsOf {
  Matrix<Scale> scale;  // (splits, 2): what multiplies the code on the no side, and on the yes side
  Matrix<Code> code;    // (splits, outputs)
};

struct ContrastRule {
  double shrinkage;  // z is multiplied by n / (n + shrinkage)
  double step;  // of the codes, in units of z; a split whose codes would not fit a byte takes a larger one
};

// Fits one tree to `targets`, and adds what it predicts to every row of `predictions`, those of weight 0 too.
void fit_contrasts(const Splits& tree, Span<const std::int64_t> leaf, Span<const float> weight,
                   const ContrastRule& rule, Matrix<const float> targets,
                   const ContrastsOf<float, std::int8_t>& out, Matrix<float> predictions);

}  // namespace spssx
