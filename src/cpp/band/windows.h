// Dynamic features o = W c, and the Gaussian over c that Gaussians over o imply.
//
// Windows have shape (count, odd length) and are centred. The columns of o run window by window.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// The first and last frame repeat beyond the ends. A NaN spreads to all features whose window spans it.
template <class Real>
void apply_windows(Matrix<const Real> statics, Matrix<const double> windows, Matrix<Real> out);

// Row i of `mean` and `variance` lasts for durations[i] frames.
struct StateSequence {
  Matrix<const double> mean, variance;
  Span<const std::int64_t> durations;
};

// band = Wᵀ Σ⁻¹ W and linear = Wᵀ Σ⁻¹ μ, in the layout of cholesky.h with half-width length - 1.
// A dynamic feature is dropped where its window leaves the utterance or spans a frame that is not `present`.
// An empty `present` stands for all frames. Returns false if a mean or a variance is unusable.
bool assemble(const StateSequence& states, Matrix<const double> windows, Span<const bool> present,
              Cube<double> band, Matrix<double> linear);

// The taps that `generate_usual` is written for: static, delta and second delta.
constexpr double kUsualTaps[]{0, 1, 0, -0.5, 0, 0.5, 1, -2, 1};

// Assembles, factorises and solves in one sweep, for at least one frame. Returns false where `assemble` or
// `factorise` would fail, and leaves it to them to say why.
bool generate_usual(const StateSequence& states, Span<const bool> present, Matrix<double> out);

// The likeliest statics, by the quickest way. Returns false if a mean or a variance is unusable, and throws
// as `factorise` does.
bool generate_statics(const StateSequence& states, Matrix<const double> windows, Span<const bool> present,
                      Matrix<double> out);

// From a loss's gradient g by the generated statics c, its gradients by each state's means and variances: the
// minimum generation error of Wu and Wang (2006). With z = (Wᵀ Σ⁻¹ W)⁻¹ g, they are the sums over the state's
// frames of (W z) / σ², and of (W z)(W c - μ) / σ⁴. The first window is the static one. Fails as
// `generate_statics` does.
bool generate_backward(const StateSequence& states, Matrix<const double> windows, Span<const bool> present,
                       Matrix<const double> statics, Matrix<const double> by_statics, Matrix<double> by_mean,
                       Matrix<double> by_variance);

}  // namespace spssx
