// The MLSA filter (Imai 1983; Fukada, Tokuda, Kobayashi and Imai 1992) and the MGLSA filter.
//
// Both are built from F(z) = sum over m >= 1 of b[m] Phi_m(z), where Phi_m(z) is
// (1 - alpha^2) z^-1 / (1 - alpha z^-1) followed by m - 1 all-pass sections.
//   MLSA:   exp(b[0]) exp(F(z)), by a Pade approximant, for the first term and the rest apart
//   MGLSA:  exp(b[0]) / (1 + F(z))^stage
// F has no path without delay, so all copies of it within a filter advance together, one in each lane.
#pragma once

#include <vector>

#include "simd/elementary.h"

namespace spssx {

class SynthesisFilter {
 public:
  // `size` counts b[0] and is at least 2. Stage 0 is MLSA, which runs as `sections` filters exp(F /
  // sections): each is true to 0.3 dB while its exponent stays under 6 in magnitude.
  SynthesisFilter(Index size, Index frame_shift, double alpha, Index stage, Index sections);

  // Filters the next frames in place. Coefficients glide to each row's values over the course of its frame.
  void run(Matrix<const float> coefficients, Span<float> samples);

  Index size() const { return Index(now_.size()); }
  Index frame_shift() const { return frame_shift_; }

 private:
  struct Chain {
    Lanes<float> input{};             // at the last sample
    std::vector<Lanes<float>> terms;  // the outputs of Phi_1 onwards
  };

  void run_frame(const float* target, float* samples);
  Lanes<float> advance(Chain& chain, Index first_term) const;
  float exponential(Chain& chain, Index first_term, float x) const;
  float all_pole(Chain& chain, Index stages, float x) const;

  Index frame_shift_, stage_;
  float alpha_, share_;
  bool started_ = false;
  std::vector<float> now_, step_;
  std::vector<Chain> chains_;
};

}  // namespace spssx
