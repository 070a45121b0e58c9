// From a label to the features of every stream.
#pragma once

#include "engine/speech/controls.h"
#include "engine/speech/voice.h"

namespace spssx {

// A phone, a word or a mark. Times are in seconds from the start of all that was asked for.
struct Timed {
  std::string text, context;
  double start = 0, end = 0;
  Index first_character = 0, end_character = 0;
};

struct Timeline {
  std::vector<Timed> phones, words, marks;
};

struct Plan {
  Features features;
  Timeline timeline;
};

// `natural` may be null. It is the recording's own features, for the models that can start from them.
Features generate_features(const Voice& voice, const Contexts& contexts, Durations durations, bool sharpen,
                           const Features* natural = nullptr);

// Timed as if `spoken` frames came before. Throws Error if the voice's numbers turn out to be absurd.
Plan plan_utterance(const Voice& voice, const Label& label, bool keep_timing, const Controls& controls,
                    Index spoken);

}  // namespace spssx
