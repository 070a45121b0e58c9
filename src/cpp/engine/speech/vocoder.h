// Features become samples, block by block.
#pragma once

#include "engine/speech/refiner.h"

namespace spssx {

// The voice's [synthesis] table.
struct Synthesis {
  explicit Synthesis(const Group& stored)
      : filter(stored.choice("vocoder", {"world", "filter"}) == 1),
        mixed(stored.choice("excitation", {"mixed", "pulse"}) == 0),
        postfilter(stored.number("postfilter", 0, 1, 0)),
        reflections(stored.number("reflections", 0, 1, 0)),
        question_rise(stored.number("question_rise", 0, 12, 0)),
        noise_ms(stored.number("noise_ms", 1, 10, 2)) {}

  bool filter;  // MLSA, or MGLSA for MGC-LSP, in place of WORLD. An imported third stream needs it anyway
  bool mixed;   // adds noise to voiced frames
  double postfilter;     // hts_engine's beta
  double reflections;    // their amplitude against the direct sound's
  double question_rise;  // semitones
  double noise_ms;       // the length of WORLD's bursts of noise, where there is no pitch
};

class Vocoder {
 public:
  virtual ~Vocoder() = default;

  // Fills `samples` with whole frames, from `first_frame` on; frames are asked for in order. Full scale is 1,
  // and peaks are not clipped.
  virtual void read(Index first_frame, Span<float> samples) = 0;
};

// The features are finite but for unvoiced pitch, fit `spec`, and have a frame. `refiner` may be null, and
// must outlive the vocoder.
std::unique_ptr<Vocoder> make_vocoder(Features features, const FeatureSpec& spec, const Synthesis& synthesis,
                                      const Refiner* refiner = nullptr);

}  // namespace spssx
