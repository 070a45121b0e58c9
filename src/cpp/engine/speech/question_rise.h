// The rise that ends a question to be answered by yes or no. Few corpora hold enough of them to learn it.
#pragma once

#include "engine/labels/label.h"
#include "engine/table.h"

namespace spssx {

// Bends the last word's pitch up until it ends `semitones` above the sentence's mean, if it does not already.
// Leaves alone what is no such question, and the languages that mark one otherwise. `lengths` are the
// phones'.
void raise_question(Table& log_f0, const Label& label, const std::vector<Index>& lengths,
                    std::string_view language, double semitones, double frame_seconds);

}  // namespace spssx
