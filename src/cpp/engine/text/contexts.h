// The full-context labels of text. docs/text.md lists their fields; voices depend on what each one means.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/text/sentences.h"
#include "engine/text/syllables.h"

namespace spssx {

constexpr std::string_view kPause = "pau", kUndefined = "x";
constexpr std::string_view kMarkNames[]{"none",  "dash",   "bracket", "comma",
                                        "colon", "period", "exclaim", "question"};

struct SpokenWord {
  std::vector<Syllable> syllables;
  bool content = false;     // not a function word
  Mark mark = Mark::kNone;  // the punctuation that follows it
  bool pause = false;       // whether a pause does
};

// Each is written /key:value. A key that starts with l or r tells of the left or right neighbour.
std::vector<std::string_view> context_keys();

std::vector<std::string> contexts_of(const std::vector<SpokenWord>& words, bool opening_pause);

}  // namespace spssx
