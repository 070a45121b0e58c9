// A stream of samples at another rate, by a Kaiser-windowed sinc. It adds no delay.
#pragma once

#include <cstdint>

#include "engine/table.h"

namespace spssx {

class Resampler {
 public:
  Resampler(Index from, Index to);

  // Replaces `samples` by those that they complete. With `last`, by all that remain.
  void run(std::vector<float>& samples, bool last);

 private:
  std::int64_t from_, to_;
  Index half_;             // the taps on each side
  TableOf<float> phases_;  // even steps from one input sample to the next, both included
  std::vector<float> held_;
  std::int64_t origin_, taken_ = 0, given_ = 0;  // the first of `held_`; samples in and out
};

}  // namespace spssx
