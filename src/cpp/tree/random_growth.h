// Randomised regression trees: each node takes the best of a random share of the questions that divide it.
#pragma once

#include "tree/hard_growth.h"

namespace spssx {

struct RandomRule {
  double tried;         // the share of questions
  double least_weight;  // in each child
  double least_gain;    // the fall in weighted squared error
  std::uint64_t seed;
  int least_tried = 40;  // of fewer questions than this, too often none is any good
};

// Rows of weight 0 take no part.
GrownTree grow_random_tree(Matrix<const Word> answers, Matrix<const float> targets, Span<const float> weight,
                           const RandomRule& rule);

}  // namespace spssx
