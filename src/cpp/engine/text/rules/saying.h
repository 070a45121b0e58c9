// The words that a rule's output stands for.
#pragma once

#include "engine/text/rules/matcher.h"

namespace spssx::reading {

class Saying {
 public:
  explicit Saying(Matcher& matcher) : matcher_(matcher), language_(matcher.language) {}

  // A comma in an output: after so many words, and at this atom.
  struct Pause {
    std::size_t words, place;
  };

  std::vector<Reading> words;
  std::vector<Pause> pauses;

  // These return false if the language lacks a word that is needed.
  bool say(const Match& match);
  bool say_number(std::string_view digits, std::string_view style = {});
  void say_digits(std::string_view digits);
  // Letters by their names, digits one by one, and signs by name.
  void spell(const Atom& atom);
  // A rule's, or else that of the first entry in its focus that has one.
  std::string_view tag_of(const Match& match);

 private:
  // What an output asks of a part, and so of the parts within it.
  struct Asked {
    std::string style;
    std::size_t form = 0;
  };

  bool say_output(const Match& match, const Asked& asked);
  bool say_braces(std::string_view inside, const Match& match, Asked asked);
  bool say_capture(const Capture& capture, const Asked& asked, std::string_view list);
  void say_written(std::size_t start, std::size_t end);
  void say_text(std::string_view text);
  void add(Reading word);
  std::string digits_of(const Capture& capture);
  std::string count_of(const Capture& capture);
  std::string_view tag_of(const Capture& capture);

  Matcher& matcher_;
  const LanguageRules& language_;
  bool joining_ = false;     // no space has come since the last word
  std::size_t reached_ = 0;  // the end of the last part that was said
  int budget_ = 300;         // of parts, against rules that lead back to themselves
};

}  // namespace spssx::reading
