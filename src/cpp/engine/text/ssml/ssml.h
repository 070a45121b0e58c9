// From SSML to glyphs and events.
#pragma once

#include "engine/text/language_choice.h"
#include "engine/text/reading/glyph.h"
#include "engine/text/ssml/xml.h"

namespace spssx::reading {

// Whether a text that starts so is SSML. Nothing if it is too soon to say.
std::optional<bool> is_ssml(std::string_view start, bool ended);

class Ssml {
 public:
  Ssml(const SpokenLanguage& language, LanguageChoice* others, const std::string& where, const Warn& warn)
      : language_(language), others_(others), xml_(where), warn_(warn) {}

  void write(char32_t sign, Index position, std::vector<Glyph>& out);
  void end();

 private:
  struct Element {
    std::string name, place;
    Style style;
    std::optional<std::string> alias;
    Index start = 0;
    std::string kind;     // its name without a prefix that stands for SSML
    bool silent = false;  // it describes the text, or lies within what does
  };

  void open(const Tag& tag, Index end, std::vector<Glyph>& out);
  std::string kind_of(const Tag& tag);
  void choose_language(const Tag& tag, Element& element);
  void part_words(Index position, std::vector<Glyph>& out);
  void open_say_as(const Tag& tag, Style& style);
  void close(const Tag& tag, Index end, std::vector<Glyph>& out);
  void release(Element& element, Index end, std::vector<Glyph>& out);
  const std::string& required(const Tag& tag, const char* attribute) const;
  void warn_once(const std::string& message);

  const SpokenLanguage& language_;
  LanguageChoice* others_;  // may be null
  Xml xml_;
  const Warn& warn_;
  std::vector<Element> open_;
  std::vector<std::string> prefixes_;  // those that stand for SSML
  std::size_t holder_ = 0;             // if not 0, the depth of an element whose text is read as a whole
  std::vector<Glyph> held_;            // that text
  std::vector<std::string> warned_;
};

}  // namespace spssx::reading
