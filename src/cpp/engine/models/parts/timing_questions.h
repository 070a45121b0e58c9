// Questions about how long a phone and its states last, asked beside those about its context.
#pragma once

#include <algorithm>

#include "engine/models/model.h"

namespace spssx {

// The answers, followed by one more word of them. Without `of_states`, those questions all answer no.
inline TableOf<Word> with_timing(Matrix<const Word> answers, Durations durations, bool of_states = true) {
  // Stored voices ask these by position, so they can only be added to.
  constexpr Index kPhoneFrames[]{6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 23, 26, 30, 35, 42, 50};
  constexpr Index kStateFrames[]{1, 2, 3, 4, 6, 9};
  expect(durations.rows == answers.rows && durations.cols == kStates, "the durations do not fit the states");
  TableOf<Word> out(answers.rows, answers.cols + 1);
  for (Index i = 0; i < out.rows; ++i) {
    Word& word = *std::copy_n(answers[i], answers.cols, out[i]);
    Index bit = 0, frames = 0;
    for (Index state = 0; state < kStates; ++state) frames += durations[i][state];
    for (const Index most : kPhoneFrames) word |= Word(frames <= most) << bit++;
    for (const Index most : kStateFrames)
      for (Index state = 0; state < kStates; ++state)
        word |= Word(of_states && durations[i][state] <= most) << bit++;
  }
  return out;
}

}  // namespace spssx
