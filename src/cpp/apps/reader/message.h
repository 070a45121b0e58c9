// A message cut into words and tags. Nothing is refused, since a listener cannot mend it: clients send stray
// signs, and Speech Dispatcher resumes a paused message in the middle of its markup.
#pragma once

#include <string>
#include <vector>

namespace spssx::apps {

struct Piece {
  enum Kind {
    kText,       // a word and the space after it
    kCharacter,  // one character and its combining marks, to be said by name
    kOpening,    // these three hold the name of an element of SSML
    kClosing,
    kEmpty,
    kMark,      // its name
    kLanguage,  // of what follows; empty for the listener's own
  };

  Kind kind;
  std::u32string text;
  std::u32string attributes = {};
  std::size_t origin = 0;  // where the text starts, in the host's own count of characters
  bool added = false;      // the text is not the host's, but describes the character at `origin`
};
using Message = std::vector<Piece>;

// Adds one character of running text, or one to be said by name.
void add_text(Message& message, char32_t sign, std::size_t origin = 0);
void add_character(Message& message, char32_t sign, std::size_t origin = 0);

Message message_of_markup(const std::string& ssml);
Message message_of_character(const std::string& character);
Message message_of_key(const std::string& key);  // such as "control_kp-enter"

// These elements hold only text, and say themselves how it is read.
bool is_literal(std::u32string_view element);

}  // namespace spssx::apps
