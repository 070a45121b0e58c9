// Hides Markdown's signs, and ends sentences at its headings, items, rows and short lines.
#pragma once

#include <deque>
#include <vector>

#include "engine/text/reading/glyph.h"
#include "engine/text/reading/line_ends.h"

namespace spssx::reading {

class Markdown {
 public:
  // With `keep_signs`, as for a listener who has them named, only the ends of lines are put in order.
  Markdown(const LanguageRules& language, bool keep_signs) : line_ends_(language), keep_signs_(keep_signs) {}

  // In SSML, where a line ends says nothing of the text.
  void join_short_lines() { joins_lines_ = true; }

  void write(Glyph glyph) { waiting_.push_back(std::move(glyph)); }
  // Hands over the glyphs whose meaning no later text can change.
  void read(bool ended, std::vector<Glyph>& out);

 private:
  enum class Line { kProse, kHeading, kItem, kRow };

  // What to do at the first waiting glyph.
  struct Verdict {
    std::size_t hidden = 0;              // so many from here on
    std::size_t tail = 0, tail_end = 0;  // and these too, which end a link
    bool boundary = false, opens_line = false, fence = false;
    Line line = Line::kProse;
    Division division = Division::kSentence;
    std::size_t code_end = 0;  // the glyphs up to here are a span of code
    int tags = 0;              // 1 if it opens an element of HTML, and -1 if it closes one
  };

  char32_t at(std::size_t place);
  std::size_t past(std::size_t place, std::u32string_view signs);
  bool ends_line(std::size_t place);
  Verdict at_line_start();
  Verdict in_line();
  Verdict html_tag();
  bool is_spoken_of(std::u32string_view name, std::size_t end, bool block, bool bare);
  Verdict code_span();
  bool line_stands_alone();
  void end_line(bool stands_alone, std::vector<Glyph>& out);
  Verdict link(std::size_t opening);
  void decode_entity();

  std::deque<Glyph> waiting_;
  LineEnds line_ends_;
  bool keep_signs_, joins_lines_ = false, ended_ = false, starved_ = false;
  bool line_start_ = true, fenced_ = false, emphasised_ = false;
  Line line_ = Line::kProse, last_line_ = Line::kProse;
  Division heading_ = Division::kSentence;  // if this line is one
  int open_tags_ = 0;
  char32_t previous_ = ' ', last_shown_ = '.';
};

}  // namespace spssx::reading
