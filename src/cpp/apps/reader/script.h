// A message as well-formed SSML for one voice, with the listener's mode for capital letters written into it.
#pragma once

#include "apps/reader/message.h"

namespace spssx::apps {

// A mark's name in the script is its piece's number, or this one, which stands before a capital.
constexpr char kToneMark[] = "tone";

enum class Capitals { kUnmarked, kNamed, kWithTone };

struct Script {
  std::string ssml;
  std::vector<std::size_t> starts;   // of each piece, in code points
  std::vector<std::size_t> origins;  // of each code point; see Piece
};

// Without `elements`, only words, characters and marks are kept.
Script script_of(const Message& message, Capitals capitals, bool elements);

}  // namespace spssx::apps
