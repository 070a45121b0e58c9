// From SSML to glyphs and events.
#pragma once

#include "engine/text/reading/glyph.h"
#include "engine/text/ssml/xml.h"

namespace spssx::reading {

// Whether a text that starts so is SSML. Nothing if it is too soon to say.
std::optional<bool> is_ssml(std::string_view start, bool ended);

class Ssml {
 public:
  Ssml(const std::string& where, const Warn& warn) : xml_(where), warn_(warn) {}

  void write(char32_t sign, Index position, std::vector<Glyph>& out);
  void end();

 private:
  struct Element {
    std::string name, place;
    Style style;
    std::optional<std::string> alias;
    Index start = 0;
  };

  void open(const Tag& tag, Index end, std::vector<Glyph>& out);
  void open_say_as(const Tag& tag, Style& style);
  void close(const Tag& tag, Index end, std::vector<Glyph>& out);
  void release(Element& element, Index end, std::vector<Glyph>& out);
  const std::string& required(const Tag& tag, const char* attribute) const;
  void warn_once(const std::string& message);

  Xml xml_;
  const Warn& warn_;
  std::vector<Element> open_;
  std::size_t holder_ = 0;   // if not 0, the depth of an element whose text is read as a whole
  std::vector<Glyph> held_;  // that text
  std::vector<std::string> warned_;
};

}  // namespace spssx::reading
