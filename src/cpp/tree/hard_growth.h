// Top-down clustering by the likelihood of diagonal Gaussians.
#pragma once

#include <cstdint>
#include <vector>

#include "bits.h"
#include "tree/moments.h"

namespace spssx {

struct SplitRule {
  Span<const double> variance;  // the floor of each dimension; if `tied`, the variance that all leaves share
  bool tied;
  double least_gain;    // in log-likelihood
  double least_frames;  // in each child
};

// Inner node i asks question[i]. A child c < 0 is leaf ~c; any other comes after its parent.
struct GrownTree {
  std::vector<std::int32_t> question, no, yes;
  std::vector<double> gain;
};

// With `frames` given (see SplitSummer), each dimension is a multi-space one, and whether it is present
// counts too. Of questions that divide a node alike, the first is taken.
GrownTree grow_hard_tree(Matrix<const Word> answers, Index questions, const Moments& moments,
                         Span<const float> frames, const SplitRule& rule);

// The leaf of each row of `answers`. A tree without inner nodes has the one leaf 0.
void find_leaves(Span<const std::int32_t> question, Span<const std::int32_t> no, Span<const std::int32_t> yes,
                 Matrix<const Word> answers, Span<std::int64_t> leaves);

}  // namespace spssx
