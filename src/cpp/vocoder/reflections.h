// The first 75 ms of a small room. Every recording has them, and without them a vocoder's pulses buzz.
//
// They are velvet noise (Järveläinen and Karjalainen 2007): one echo of random sign at a random place in each
// of equal slots, here dying away by 60 dB in 0.15 s.
#pragma once

#include <vector>

#include "view.h"

namespace spssx {

class Reflections {
 public:
  // `level` is the amplitude of all echoes together against the direct sound's. The power stays the same.
  Reflections(Index rate, double level);

  // Changes the next samples in place. They do not depend on how many come at a time.
  void add_to(Span<float> samples);

 private:
  struct Echo {
    Index delay;
    float gain;
  };

  std::vector<Echo> echoes_;  // the direct sound first, and the latest last
  std::vector<float> dry_;    // as many samples as the latest echo reaches back
};

}  // namespace spssx
