// Global variance: giving a generated utterance the spread that natural ones have.
#pragma once

#include "engine/table.h"

namespace spssx {

// The mean and the variance of each dimension over some frames of a trajectory.
struct Spread {
  Spread(Matrix<const double> trajectory, const std::vector<Index>& frames);

  // Scales those frames about the mean, each dimension by its own factor.
  void stretch(Matrix<double> trajectory, const std::vector<Index>& frames,
               const std::vector<double>& by) const;

  std::vector<double> centre, variance;
};

// The mean and the variance, over natural utterances, of each dimension's variance within one.
struct GlobalVariance {
  std::vector<double> mean, variance;

  // Scales the `speech` frames about their mean (Silén and others, 2012). The rest stay as they are.
  void apply(Matrix<double> trajectory, const std::vector<Index>& speech) const;
};

}  // namespace spssx
