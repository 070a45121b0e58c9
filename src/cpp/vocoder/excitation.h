// Pulses and noise for a synthesis filter, sample for sample as hts_engine makes them.
#pragma once

#include <cstdint>
#include <vector>

#include "view.h"

namespace spssx {

// In a voiced frame, pulses go through the frame's filter L(z) and noise through z^-(taps / 2) - L(z).
// With no taps, a voiced frame is pulses alone.
class Excitation {
 public:
  Excitation(Index frame_shift, Index taps);

  // The next frames. `periods` are in samples, at least 1, or 0 where unvoiced; `low_pass` is (frames, taps).
  void run(Span<const double> periods, Matrix<const float> low_pass, Span<float> samples);

  Index frame_shift() const { return frame_shift_; }
  Index taps() const { return taps_; }

 private:
  void make_pulses(double period);
  float gaussian();
  double uniform();

  Index frame_shift_, taps_;
  double period_ = 0, elapsed_ = 0;
  std::vector<float> pulses_, sum_;
  std::uint32_t seed_ = 1;
  bool has_spare_ = false;
  float spare_ = 0;
};

}  // namespace spssx
