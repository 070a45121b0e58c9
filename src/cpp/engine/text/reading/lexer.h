// From glyphs to atoms: letters are made plain, wrapped words are joined and addresses are found.
#pragma once

#include "engine/text/language_choice.h"
#include "engine/text/rules/language.h"

namespace spssx::reading {

constexpr std::size_t kLongestWord = 1000;

class Lexer {
 public:
  Lexer(const SpokenLanguage& language, LanguageChoice* others, Atoms& atoms, const std::string& where)
      : language_(language), others_(others), atoms_(atoms), where_(where) {}

  void write(const Glyph& glyph);
  void end();

 private:
  void take_event(const Glyph& glyph);
  void take_gap(const Glyph& glyph);
  void count_run(char32_t sign);
  void end_run();
  void flush(bool spaced);
  Atom& add(Atom::Kind kind);
  void finish(Atom& atom, std::u32string& signs);
  const SpokenLanguage& declared() const;

  const SpokenLanguage& language_;
  LanguageChoice* others_;                       // may be null
  const SpokenLanguage* last_script_ = nullptr;  // the last word's language, if its script chose that
  Atoms& atoms_;
  const std::string& where_;
  std::vector<Glyph> chunk_;  // since the last space
  std::shared_ptr<const Event> styled_;
  std::vector<Bookmark> bookmarks_;
  std::string before_;
  Atom::Gap gap_ = Atom::kSpace;
  bool blank_line_ = true, may_end_ = false, shown_ = false;
  int hyphen_ = 0;  // 1 after a letter's hyphen, 2 after a line end too
  char32_t previous_ = 0;
  std::size_t run_ = 0;  // characters since the last that parts words
  bool run_spoken_ = false;
  std::u32string run_head_;
};

}  // namespace spssx::reading
