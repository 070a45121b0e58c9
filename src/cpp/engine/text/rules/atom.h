// What rules match: runs of letters, runs of digits and single signs.
#pragma once

#include <bitset>
#include <deque>
#include <vector>

#include "engine/text/reading/glyph.h"

namespace spssx::reading {

// Which rules could start at an atom: a few bits for its kind, and others for its first letter and its lists.
using Traits = std::bitset<256>;

struct Atom {
  enum Kind : unsigned char {
    kWord,
    kDigits,
    kSign,
    kPicture,
    // No rule sees past the rest.
    kBreak,
    kLineEnd,  // after a mark that may end the sentence
    kBoundary,
  };
  enum Gap : unsigned char { kTouching, kSpace, kNewLine };

  Kind kind = kBoundary;
  Gap gap = kSpace;                        // before it
  bool spaced = false;                     // a space is known to follow
  bool capital = false, capitals = false;  // it has one first, or has no small letter
  bool numeral = false;                    // written as Ⅳ is
  bool first = false;                      // of its sentence
  Manner manner = Manner::kText;
  char32_t sign = 0;  // its first
  std::size_t length = 0;
  std::string text, small;      // in plain letters; and in small ones, or ASCII digits
  std::string written, before;  // as in the input; and what lies between it and the last
  Index start = 0, end = 0;
  const SpokenLanguage* language = nullptr;
  Traits traits;                            // in that language
  std::shared_ptr<const Event> styled;      // may be null
  std::vector<Bookmark> bookmarks;          // before it
  double seconds = 0;                       // of a break
  Division division = Division::kSentence;  // of a boundary

  bool is_text() const { return kind < kBreak; }
  bool is_alphanumeric() const { return kind <= kDigits; }
  bool is(std::string_view signs) const { return text == signs; }
};

// A window on the atoms of a text. Looking past those that have arrived sets `starved`: whatever was decided
// must then be decided again later, so that the result is the same however the text is cut into writes.
struct Atoms {
  std::deque<Atom> held;
  std::size_t dropped = 0;
  bool ended = false, starved = false;
  Atom none;

  const Atom& operator[](std::size_t place) {
    if (place - dropped < held.size()) return held[place - dropped];
    starved |= place == dropped + held.size() && !ended;
    return none;
  }

  // Whether this atom follows the one before it with no space. It waits for no text if it need not.
  bool touches(std::size_t place) {
    return !(*this)[place - 1].spaced && (*this)[place].gap == Atom::kTouching;
  }
};

}  // namespace spssx::reading
