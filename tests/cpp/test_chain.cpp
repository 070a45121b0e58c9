#include <cmath>
#include <vector>

#include "align/crf_viterbi.h"
#include "band/chain.h"
#include "band/chain_prior.h"
#include "paths.h"

using namespace spssx;
using Doubles = std::vector<double>;
using Longs = std::vector<std::int64_t>;

SPSSX_TEST(Chain, TwoPositionsMatchTheirDenseGaussian) {
  // With the first value repeated, the precision is [[5, -1], [-1, 2]] and the linear term is (3, 1).
  Doubles potentials{2, -1, -1, 2.5, 1, 1}, x{0.5, -1}, likelihood(1), gradient(6);
  Longs starts{0, 1}, run_starts{0, 2};
  std::vector<std::int32_t> regions{0};
  std::vector<float> weights{1};
  const Chain chain{2, {potentials.data(), 1, 6, 1}, {starts, regions, weights}, run_starts, starts};
  chain_likelihood(chain, Matrix<const double>{x.data(), 2, 1}, {likelihood.data(), 1, 1},
                   {gradient.data(), 1, 6, 1});
  const double a = x[0] - 7.0 / 9, b = x[1] - 8.0 / 9;
  const double distance = 5 * a * a - 2 * a * b + 2 * b * b;
  const double expected = 0.5 * std::log(9.0) - std::log(8 * std::atan(1.0)) - 0.5 * distance;
  EXPECT_NEAR(likelihood[0], expected, 1e-12);
  EXPECT_NEAR(gradient[4], a + b, 1e-12);
  EXPECT_NEAR(gradient[5], 2 * a, 1e-12);
}

SPSSX_TEST(Chain, ProjectsThroughADifferenceWindow) {
  Doubles band{1, 1}, linear{0, 3}, window{-1, 1, 0}, out_band(6), out_linear(2);
  project_chain({band.data(), 2, 1, 1}, {linear.data(), 2, 1}, {window.data(), 1, 3},
                {out_band.data(), 2, 3, 1}, {out_linear.data(), 2, 1});
  EXPECT_EQ(out_band, (Doubles{1, 0, 0, 1, -1, 0}));
  EXPECT_EQ(out_linear, (Doubles{-3, 3}));
}

SPSSX_TEST(Chain, FamilySolveUndoesThePull) {
  Longs parent{2, 2, -1};
  Doubles stiffness{2}, count(3), values{1, -2, 4}, b(3);
  family_pull(parent, stiffness, {values.data(), 3, 1}, {b.data(), 3, 1});
  family_solve(parent, stiffness, count, {b.data(), 3, 1});
  for (int n = 0; n < 3; ++n) EXPECT_NEAR(b[n], values[n], 1e-12);
}

SPSSX_TEST(CrfViterbi, FramesGoToTheNearerState) {
  Doubles potentials{1, 0, 1, 4}, normaliser{0, 8}, x{0, 1, 0, 3, 4};
  Longs lowest{-2, 0, 3}, found(3);
  frame_viterbi(1, {potentials.data(), 2, 2, 1}, normaliser, {x.data(), 5, 1}, lowest, 5, found);
  EXPECT_EQ(found, (Longs{0, 3, 5}));
}

SPSSX_TEST(CrfViterbi, SegmentsTakeTheirExpectedLengths) {
  Longs lowest{-1, 1, 3, 6}, found(4), expected{0, 1, 5, 7};
  Doubles potentials(3 * 12), lengths;
  for (Index j = 0; j < 3; ++j) {
    potentials[12 * j] = 1;
    potentials[12 * j + 9] = double(expected[j + 1] - expected[j]);
    for (Index pair = 0; pair < 9; ++pair)
      lengths.push_back(double(lowest[j + 1] + pair % 3 - lowest[j] - pair / 3));
  }
  segment_viterbi(3, {potentials.data(), 3, 12, 1}, {lengths.data(), 3, 9, 1}, 7, lowest, 3, found);
  EXPECT_EQ(found, expected);
  EXPECT_THROW(
      segment_viterbi(3, {potentials.data(), 3, 12, 1}, {lengths.data(), 3, 9, 1}, 20, lowest, 3, found),
      std::domain_error);
}
