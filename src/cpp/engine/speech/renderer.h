// From plans to blocks of sound, at the listener's volume and rate.
#pragma once

#include "engine/speech/plan.h"
#include "engine/speech/resampler.h"

namespace spssx {

// Up to a quarter of a second, with the phones, words and marks that start in it.
struct Block {
  std::vector<float> samples;
  Timeline timeline;
};

class Renderer {
 public:
  explicit Renderer(const Voice& voice) : voice_(voice) {}

  bool idle() const { return !vocoder_; }
  // Only when idle. The rate stays that of the first plan.
  void begin(Plan plan, const Controls& controls);
  // Only when not idle.
  void read(Block& block, const Controls& controls);
  // The last samples, which the change of rate held back. False if there are none.
  bool flush(Block& block, const Controls& controls);

 private:
  const Voice& voice_;
  std::unique_ptr<Vocoder> vocoder_;
  std::optional<Resampler> resampler_;
  Timeline waiting_;  // latest first
  Index frame_ = 0, frames_ = 0;
  std::int64_t done_ = 0;  // samples, at the voice's rate
};

}  // namespace spssx
