// Finds the rule that fits a place in the text, and what it says.
#pragma once

#include "engine/text/rules/language.h"

namespace spssx::reading {

constexpr std::size_t kLookBack = 32;  // atoms

// The atoms that one {part} of a pattern matched.
struct Capture {
  const Step* step = nullptr;  // null if it was in a choice not taken
  std::size_t start = 0, end = 0, limit = 0;
};

struct Match {
  const Rule* rule = nullptr;
  std::size_t start = 0, end = 0;  // of the focus
  Capture captures[kMostCaptures + 1];
};

// Serves one place in the text, and does a bounded amount of work there whatever the rules are.
class Matcher {
 public:
  static constexpr std::size_t kNo = std::size_t(-1);

  Matcher(const LanguageRules& language, Atoms& atoms, std::size_t place)
      : language(language), atoms(atoms), floor_(place - std::min(place, kLookBack)) {}

  const LanguageRules& language;
  Atoms& atoms;

  // With `apart`, the focus starts or ends inside a word or a number only where the pattern says so.
  bool match(const Rule& rule, std::size_t place, bool apart, Match& found);
  // Where a list's entry, a rule or a built-in name that starts here ends, or kNo.
  std::size_t match_name(std::uint32_t name, std::size_t place, const Entry** entry = nullptr,
                         Match* found = nullptr);
  bool is_in(std::string_view list, std::size_t place);
  // The entry or the rule that a capture matched.
  void recall(const Capture& capture, const Entry*& entry, Match& found);

  std::size_t whole_end(std::size_t place);
  // 0 if it is no Roman numeral.
  static unsigned roman_value(const Atom& atom);

 private:
  enum Spacing { kTouching, kSpaced, kAny };

  const Atom& at(std::size_t place) { return place < floor_ || place >= limit_ ? atoms.none : atoms[place]; }
  bool has(Spacing spacing, std::size_t place);
  bool is_inside_word(std::size_t place);
  bool run(std::uint32_t step, std::size_t place, Spacing spacing, bool apart, Match& found);
  std::size_t match_step(const Step& step, std::size_t place);
  std::size_t match_text(std::string_view text, std::size_t place, bool exact);
  std::size_t match_built_in(std::uint32_t name, std::size_t place);
  bool is_shouted(std::size_t place);
  bool is_denominator(std::size_t place);
  std::size_t hex_group_end(std::size_t place);

  std::size_t floor_, limit_ = kNo;
  int budget_ = 50000, depth_ = 0;
};

}  // namespace spssx::reading
