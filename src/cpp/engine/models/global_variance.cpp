#include "engine/models/global_variance.h"

#include <algorithm>
#include <cmath>

#include "simd/lanes.h"

namespace spssx {
namespace {

// A word or two holds few different sounds, so it should not be stretched to a whole sentence's spread.
constexpr double kFullEffectFrames = 150;
constexpr double kLargestStretch = 2;

}  // namespace

Spread::Spread(Matrix<const double> trajectory, const std::vector<Index>& frames)
    : centre(trajectory.cols), variance(trajectory.cols) {
  const double share = 1.0 / double(std::max<std::size_t>(frames.size(), 1));
  double *mean = centre.data(), *squares = variance.data();
  for (const Index t : frames)
    each_lane(trajectory.cols, [=](Index d) { mean[d] += share * trajectory[t][d]; });
  for (const Index t : frames)
    each_lane(trajectory.cols, [=](Index d) {
      const double gap = trajectory[t][d] - mean[d];
      squares[d] += share * gap * gap;
    });
}

void Spread::stretch(Matrix<double> trajectory, const std::vector<Index>& frames,
                     const std::vector<double>& by) const {
  for (const Index t : frames)
    each_lane(trajectory.cols,
              [&, row = trajectory[t]](Index d) { row[d] = centre[d] + (row[d] - centre[d]) * by[d]; });
}

void GlobalVariance::apply(Matrix<double> trajectory, const std::vector<Index>& speech) const {
  expect(Index(mean.size()) == trajectory.cols, "a global variance does not fit its features");
  if (speech.size() < 2) return;
  const Spread spread(trajectory, speech);
  const double effect = std::min(1.0, double(speech.size()) / kFullEffectFrames);
  std::vector<double> by(mean.size());
  for (std::size_t d = 0; d < by.size(); ++d)
    by[d] =
        std::pow(std::min(std::sqrt(mean[d] / std::max(spread.variance[d], 1e-30)), kLargestStretch), effect);
  spread.stretch(trajectory, speech, by);
}

}  // namespace spssx
