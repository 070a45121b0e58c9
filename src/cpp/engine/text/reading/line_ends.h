// Whether a line without punctuation stands by itself, as a title or an item of a list does, or is wrapped.
#pragma once

#include <functional>
#include <string>

#include "engine/text/rules/language.h"

namespace spssx::reading {

class LineEnds {
 public:
  static constexpr std::size_t kLongestSeen = 100;  // characters of a line
  static constexpr std::size_t kLinesSeen = 4;      // after the one in question

  explicit LineEnds(const LanguageRules& language) : language_(language) {}

  void add(char32_t sign);
  // Whether it depends on the next lines. If not, the line is not set apart.
  bool may_stand_alone() const;
  // `following` gives the line so many after this one, from 1. It is asked for no more than is needed.
  bool stands_alone(const std::function<std::u32string(std::size_t)>& following) const;
  void end_line(bool stood_alone);

 private:
  bool is_short_and_bare(std::u32string_view line) const;

  const LanguageRules& language_;
  std::u32string line_;
  std::size_t widest_ = 0;  // of the paragraph's lines so far
  bool fresh_ = true;       // no sentence runs on into this line
  bool listing_ = false;    // the line before stood alone, or ended in a colon
};

}  // namespace spssx::reading
