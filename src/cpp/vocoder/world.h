// WORLD's synthesis (Morise, Yokomori and Ozawa 2016), straight from mel-cepstra and as a stream.
//
// Each pulse adds a response with the spectrum H (sqrt(period (1 - a^2)) exp(-i w delay) + a N), where a is
// the aperiodicity and N the spectrum of one period of noise. H = exp(sum of c[m] exp(-i m warp(w))) has
// minimum phase as it stands, so no cepstral transforms are needed. Pulses go through eight at a time.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "vocoder/fft.h"
#include "vocoder/pulse_train.h"

namespace spssx {

class WorldSynthesiser {
 public:
  // One row a frame, at least one. `aperiodicity` is in dB at `knots`, in hertz, and straight between them;
  // the knots rise from 0 to rate / 2. Everything is copied.
  WorldSynthesiser(Matrix<const float> cepstra, Span<const double> f0, Matrix<const float> aperiodicity,
                   Span<const double> knots, Index rate, Index frame_shift, double alpha,
                   double unvoiced_hz = kWorldUnvoicedHz);

  // The next samples. They do not depend on how many are asked for at a time.
  void read(Span<float> samples);

  // A frame may still be rewritten if it lies more than `reach` samples and a frame beyond what has been
  // read.
  Matrix<float> cepstra() { return {cepstra_.data(), Index(cepstra_.size()) / terms_, terms_}; }
  Index reach() const { return (kLanes + 1) * size_; }

 private:
  using Rows = std::vector<Lanes<float>>;
  struct Bin {
    Index knot;
    float share;  // of the next knot
  };

  void add_pulses();
  void take_pulse(int lane);
  void evaluate_cepstra();
  void mix_sources();
  float noise();

  Index size_, bins_, terms_, knots_;
  std::vector<float> cepstra_, aperiodicity_;
  PulseTrain train_;
  RealFft<float> fft_;
  std::vector<float> basis_;  // exp(-i m warp(w)), as (bins, terms, 2)
  std::vector<Bin> bin_knots_;
  std::uint64_t noise_state_ = 0;

  std::array<Pulse, kLanes> pulses_{};
  Rows cepstrum_, log_ratio_, ratio_, envelope_, response_;
  std::vector<float> by_pulse_;  // the responses, one after another

  std::vector<float> hann_;  // of unit area, two responses long: it takes away a pulse's direct current
  std::vector<float> sum_;   // of responses, from the sample `origin_` on
  Index origin_, position_ = 0;
};

}  // namespace spssx
