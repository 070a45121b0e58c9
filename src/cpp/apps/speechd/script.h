// A message as well-formed SSML, with the listener's spelling and capital-letter modes written into it.
#pragma once

#include "apps/speechd/message.h"

namespace spssx::apps {

// A mark's name in the script is its piece's number, or this one, which stands before a capital.
constexpr char kToneMark[] = "tone";

struct Style {
  enum Capitals { kUnmarked, kNamed, kWithTone };

  bool spelling = false;
  Capitals capitals = kUnmarked;
  bool elements = true;  // if not, only words and marks are kept
};

struct Script {
  std::string ssml;
  std::vector<std::size_t> starts;  // of each piece from the first, in code points
};

Script script_of(const Message& message, std::size_t first, const Style& style);

}  // namespace spssx::apps
