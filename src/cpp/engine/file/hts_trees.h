// The text form of HTS's trees: `QS` lines, then for each state `{*}[2]` and rows of `id question no yes`.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "view.h"

namespace spssx {

struct HtsTree {
  std::vector<std::array<std::int32_t, 3>> nodes;  // question, no and yes; a child c < 0 is leaf ~c
  std::vector<Index> leaves;                       // which distribution each names, counted from 0
};

// Numbers each distinct question, by name and patterns, among all those of a voice.
struct HtsQuestions {
  std::map<std::vector<std::string>, std::int32_t> numbers;
  std::vector<std::string> names, patterns;
  std::vector<std::int32_t> counts;  // of each question's patterns
};

std::vector<HtsTree> parse_hts_trees(std::string_view text, Index count, HtsQuestions& questions);

// Patterns are quoted, or end at a comma or a space.
std::vector<std::string> parse_hts_patterns(std::string_view text);

}  // namespace spssx
