// The input one character at a time, with what SSML or Markdown says of it.
#pragma once

#include <memory>
#include <string>

#include "engine/text/sentences.h"

namespace spssx::reading {

enum class Manner : unsigned char {
  kText,
  kCharacters,  // each is named
  kKey,         // signs and lone letters are named
  kAddress,     // of the web or of mail
  kPhonemes,
};

// How the SSML elements around a text have it read.
struct Style {
  Delivery delivery;
  Manner manner = Manner::kText;
  std::string rules;    // the name of those to try first
  std::string written;  // if not empty, the characters are an alias for this
  std::string ipa;
  const SpokenLanguage* language = nullptr;  // null outside SSML
};

struct Event {
  enum Kind { kStyle, kBookmark, kBreak, kBoundary } kind = kBoundary;
  Style style;
  Bookmark bookmark;
  double seconds = 0;
  Division division = Division::kSentence;  // of a boundary
};

struct Glyph {
  enum Role : unsigned char {
    kShown,
    kHidden,    // markup, which stays in a word's written form
    kVerbatim,  // never Markdown
    kEvent,
  };

  char32_t sign = 0;
  Role role = kShown;
  Index start = 0, end = 0;
  std::shared_ptr<const Event> event;
};

inline Glyph glyph_of(Event event) {
  return {0, Glyph::kEvent, 0, 0, std::make_shared<Event>(std::move(event))};
}

inline Glyph boundary_glyph(Division division = Division::kSentence) {
  Event event;
  event.division = division;
  return glyph_of(std::move(event));
}

}  // namespace spssx::reading
