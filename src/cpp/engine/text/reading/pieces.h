// Decides how the text at one place is read.
#pragma once

#include "engine/text/language_choice.h"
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
  PieceFinder(const SpokenLanguage& language, Atoms& atoms, int punctuation)
      : language_(language), atoms_(atoms), punctuation_(punctuation) {}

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
  const SpokenLanguage& declared(const Atom& atom) const;
  void set_language(std::size_t start, std::size_t end, const SpokenLanguage& language);
  void choose_language(std::size_t place);
  std::size_t listed_end(std::size_t place, const SpokenLanguage& language);
  std::optional<Piece> listed_phrase(std::size_t place, const Lexicons& lexicons);
  std::vector<Piece> by_lexicon(std::size_t place, const SpokenLanguage& language, const Piece& by_rule);
  bool is_named(const Atom& atom) const;

  const SpokenLanguage& language_;  // where SSML names no other
  Atoms& atoms_;
  int punctuation_;
};

}  // namespace spssx::reading
