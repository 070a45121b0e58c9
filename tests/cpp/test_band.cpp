#include <cmath>
#include <stdexcept>
#include <vector>

#include "band/cholesky.h"
#include "band/windows.h"
#include "paths.h"

using namespace spssx;

namespace {

constexpr Index kRows = 7, kLanes = 5;
const Matrix<const double> kWindows{kUsualTaps, 3, 3};

// A[i, j] = min(i, j) + 1 is the inverse of this one, whose determinant is 1. Entries outside it are
// poisoned.
std::vector<double> second_differences(Index width) {
  std::vector<double> values(kRows * width * kLanes);
  const Cube<double> band{values.data(), kRows, width, kLanes};
  for (Index t = 0; t < kRows; ++t)
    for (Index k = 0; k < width; ++k)
      std::fill_n(band(t, k), kLanes, k > t ? NAN : k == 0 ? 2 - (t + 1 == kRows) : -(k == 1));
  return values;
}

}  // namespace

SPSSX_TEST(Band, InvertsAMatrixWhoseInverseIsKnown) {
  for (Index width : {2, 3, 9}) {
    auto values = second_differences(width);
    std::vector<double> b(kRows * kLanes), determinant(kLanes), inverse(values.size());
    const Cube<double> band{values.data(), kRows, width, kLanes},
        inverted{inverse.data(), kRows, width, kLanes};
    for (Index d = 0; d < kLanes; ++d) b[d * kLanes + d] = 1;
    factorise(band);
    solve(band, {b.data(), kRows, kLanes});
    log_determinant(band, determinant);
    inverse_band(band, inverted);
    for (Index d = 0; d < kLanes; ++d) {
      EXPECT_NEAR(determinant[d], 0, 1e-12);
      for (Index t = 0; t < kRows; ++t) {
        EXPECT_NEAR(b[t * kLanes + d], std::min(t, d) + 1, 1e-12);
        for (Index k = 0; k < width; ++k) EXPECT_NEAR(inverted(t, k)[d], k > t ? 0 : t - k + 1, 1e-12);
      }
    }
  }
}

SPSSX_TEST(Band, RefusesAnIndefiniteMatrix) {
  auto values = second_differences(3);
  const Cube<double> band{values.data(), kRows, 3, kLanes};
  band(4, 0)[3] = 0.1;
  EXPECT_THROW(factorise(band), std::domain_error);
}

SPSSX_TEST(Windows, GenerationUndoesThem) {
  std::vector<double> statics(kRows * kLanes), mean(3 * statics.size()), variance(mean.size(), 0.5);
  for (std::size_t i = 0; i < statics.size(); ++i) statics[i] = double(i * i);
  apply_windows<double>({statics.data(), kRows, kLanes}, kWindows, {mean.data(), kRows, 3 * kLanes});
  EXPECT_EQ(mean[kLanes], 12.5);
  EXPECT_EQ(mean[4 * kLanes], 50);
  EXPECT_EQ(mean[5 * kLanes], 50);

  const std::vector<std::int64_t> durations(kRows, 1);
  const StateSequence states{
      {mean.data(), kRows, 3 * kLanes}, {variance.data(), kRows, 3 * kLanes}, durations};
  std::vector<double> precision(mean.size()), trajectory(statics.size());
  const Cube<double> band{precision.data(), kRows, 3, kLanes};
  const Matrix<double> linear{trajectory.data(), kRows, kLanes};
  ASSERT_TRUE(assemble(states, kWindows, {}, band, linear));
  factorise(band);
  solve(band, linear);
  for (std::size_t i = 0; i < statics.size(); ++i) EXPECT_NEAR(trajectory[i], statics[i], 1e-9);
  std::fill(trajectory.begin(), trajectory.end(), 0.0);
  ASSERT_TRUE(generate_usual(states, {}, linear));
  for (std::size_t i = 0; i < statics.size(); ++i) EXPECT_NEAR(trajectory[i], statics[i], 1e-9);
  variance[8] = 0;
  EXPECT_FALSE(generate_usual(states, {}, linear));
  EXPECT_FALSE(assemble(states, kWindows, {}, band, linear));
}
