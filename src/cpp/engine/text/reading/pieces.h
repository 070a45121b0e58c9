// Decides how the text at one place is read.
#pragma once

#include <functional>

#include "engine/text/rules/matcher.h"

namespace spssx::reading {

// Some atoms and their words. One that is not `read` is a single atom, left to espeak-ng as it is.
struct Piece {
  std::size_t start = 0, end = 0;
  bool read = false;
  std::vector<Reading> words;
  Mark mark = Mark::kNone;  // after it
  bool alone = false;       // it is a written word, whatever touches it
  bool own_dot = false;     // the dot of an initial or an abbreviation
  std::string_view script;  // if not empty, it is in a script that the language lacks
};

class PieceFinder {
 public:
  PieceFinder(const LanguageRules& language, Atoms& atoms, int punctuation,
              std::function<bool(std::string_view)> is_listed)
      : language_(language), atoms_(atoms), punctuation_(punctuation), is_listed_(std::move(is_listed)) {}

  // `word` has the pieces before this place in its written word. The result is void if the atoms starved.
  std::vector<Piece> find(std::size_t place, const std::vector<Piece>& word);
  // Whether an atom that no rule reads ends the word before it.
  bool parts(std::size_t place);
  Mark mark_of(const Atom& atom) const;

 private:
  std::vector<Piece> by_rules(Matcher& matcher, std::uint32_t name, std::size_t place, bool apart);
  std::vector<Piece> by_language(Matcher& matcher, std::size_t place, const std::vector<Piece>& word);
  Piece named(Matcher& matcher, std::size_t place);
  Piece as_written(Matcher& matcher, std::size_t place, const std::vector<Piece>& word);
  std::size_t listed_end(std::size_t place);
  bool is_named(const Atom& atom) const;
  bool is_foreign(const Atom& atom) const;

  const LanguageRules& language_;
  Atoms& atoms_;
  int punctuation_;
  std::function<bool(std::string_view)> is_listed_;
};

}  // namespace spssx::reading
