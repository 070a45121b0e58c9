// Generation by the likelihood of a trajectory and of its global variance (Toda and Tokuda, 2007).
#pragma once

#include "engine/models/global_variance.h"

namespace spssx {

// Raises bᵀc - ½ cᵀPc + w log N(v(c); μ, Σ) in each dimension, v being the variance over `speech`.
//
// μ is the variance that `model.apply` gives the start: the natural mean, unless the utterance is too short
// or too flat to be stretched that far.
class VarianceAscent {
 public:
  // `precision` is P as a band and `factor` its factor; both outlive this. `start` is stretched in place.
  VarianceAscent(Cube<const double> precision, Cube<const double> factor, const GlobalVariance& model,
                 std::vector<Index> speech, double weight, Table& start);

  // w log N(v(c); μ, Σ), less its value at μ.
  double log_likelihood(const Table& trajectory) const;
  // One Gauss-Newton step, where `pull` is b.
  void step(Table& trajectory, Table pull) const;

 private:
  Cube<const double> precision_, factor_;
  std::vector<Index> speech_;
  std::vector<double> target_, stiffness_;
};

}  // namespace spssx
