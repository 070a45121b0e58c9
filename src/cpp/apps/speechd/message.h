// A message cut into words and tags. Nothing is refused, since a listener cannot mend it: clients send stray
// signs, and the server resumes a paused message in the middle of its markup.
#pragma once

#include <string>
#include <vector>

namespace spssx::apps {

struct Piece {
  enum Kind { kText, kCharacter, kOpening, kClosing, kEmpty, kMark };

  Kind kind;
  std::u32string text;  // a word and the space after it, an element's name, or a mark's
  std::u32string attributes = {};
};
using Message = std::vector<Piece>;

Message message_of_markup(const std::string& ssml);
Message message_of_character(const std::string& character);
Message message_of_key(const std::string& key);  // such as "control_kp-enter"

}  // namespace spssx::apps
