// Where WORLD's synthesis puts its pulses: wherever the integral of F0 completes a cycle.
#pragma once

#include <vector>

#include "view.h"

namespace spssx {

constexpr double kWorldUnvoicedHz = 500;  // the rate at which WORLD makes its bursts of noise

// A place between two frames.
struct Between {
  Index before, after;
  float share;  // of the frame after
};

struct Pulse {
  Index sample;
  float delay;   // the fraction of a sample by which the pulse follows `sample`
  Index period;  // samples until the next pulse
  bool voiced;
  Between frames;
};

class PulseTrain {
 public:
  // `f0` is in hertz at the middle of each frame, 0 where unvoiced, and not empty.
  PulseTrain(Span<const double> f0, Index rate, Index frame_shift, Index longest_period, double unvoiced_hz);

  // Goes on past the last frame, as if that lasted for ever.
  Pulse next();
  Index next_sample() const { return sample_; }

 private:
  Between locate(Index sample) const;
  double cycles_per_sample(Between place) const;

  std::vector<double> steps_;  // cycles a sample; 0 where unvoiced
  double unvoiced_step_;
  Index frame_shift_, sample_ = 0;
  double phase_ = 0, delay_ = 0;
};

}  // namespace spssx
