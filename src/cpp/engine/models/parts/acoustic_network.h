// The network that gives every stream of a voice from one pass over an utterance.
//
// `text` turns the phones' inputs into hidden rows. From those, `timing` gives the logarithms of each phone's
// five state lengths, over `state_frames`. Once the lengths are settled, `expansion` turns a hidden row and
// the logarithm of its phone's relative length into five rows, one a state. `states` turns each into 3 D
// means, 3 D log variances and the log odds of voicing, where D counts the spectrum, log F0 and the
// aperiodicity.
#pragma once

#include "engine/models/model.h"
#include "engine/models/parts/phone_inputs.h"
#include "engine/models/parts/stack.h"

namespace spssx {

class AcousticNetwork {
 public:
  explicit AcousticNetwork(const Group& stored);

  Index statics() const { return (states_.outputs() - 1) / 6; }  // D
  Index weights() const {
    return text_.weights() + timing_.weights() + expansion_.weights() + states_.weights();
  }

  // The mean frames of each state, (phones, states).
  Table lengths(const Contexts& contexts) const;
  // (phones × states, 6 D + 1). Without `durations` it takes its own. It lasts until `contexts` is asked
  // again.
  const TableOf<float>& outputs(const Contexts& contexts, Durations durations) const;

 private:
  struct Utterance;
  Utterance& utterance_of(const Contexts& contexts) const;

  Group stored_;  // keeps the inputs' names alive
  PhoneInputs inputs_;
  Stack text_, timing_, expansion_, states_;
  double state_frames_;
};

}  // namespace spssx
