#include <cmath>
#include <vector>

#include "align/polynomial.h"
#include "paths.h"

using namespace spssx;

SPSSX_TEST(Polynomial, TheBasisIsOrthonormalInTheLimit) {
  const std::vector<float> frames(2000, 3);
  const std::vector<std::int64_t> boundaries{0, 2000};
  double gram[25], cross[5], squares[1];
  sum_segments({frames.data(), 2000, 1}, boundaries, {{gram, 1, 5, 5}, {cross, 1, 5, 1}, {squares, 1, 1}});
  for (int i = 0; i < 25; ++i) EXPECT_NEAR(gram[i] / 2000, i % 6 == 0, 1e-4);
  EXPECT_EQ(cross[0], 6000);
  EXPECT_EQ(squares[0], 18000);
}

SPSSX_TEST(Polynomial, BoundariesMoveToTheStepsWithinTheirReach) {
  const std::vector<float> frames{0, 5, 5, 5, 5, 5, 0, 0};
  const std::vector<double> coefficients{0, 0, 0, 5, 0, 0}, variances{1, 1};
  const SegmentModels models{{coefficients.data(), 2, 3, 1}, {variances.data(), 2, 1}};
  const std::vector<std::int64_t> model_of{0, 1, 0}, far(4, 100), near(4, 1);

  std::vector<std::int64_t> boundaries{0, 3, 4, 8};
  resegment({frames.data(), 8, 1}, models, model_of, near, boundaries);
  EXPECT_EQ(boundaries, (std::vector<std::int64_t>{0, 2, 5, 8}));
  const double log_likelihood = resegment({frames.data(), 8, 1}, models, model_of, far, boundaries);
  EXPECT_EQ(boundaries, (std::vector<std::int64_t>{0, 1, 6, 8}));
  EXPECT_NEAR(log_likelihood, -4 * std::log(2 * std::acos(-1.0)), 1e-9);
}
