// Hides Markdown's signs, and ends sentences at its headings, items and rows.
#pragma once

#include <deque>
#include <vector>

#include "engine/text/reading/glyph.h"

namespace spssx::reading {

class Markdown {
 public:
  // With `keep_signs`, as for a listener who has them named, only the ends of lines are put in order.
  explicit Markdown(bool keep_signs) : keep_signs_(keep_signs) {}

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
  };

  char32_t at(std::size_t place);
  std::size_t past(std::size_t place, std::u32string_view signs);
  bool ends_line(std::size_t place);
  Verdict at_line_start();
  Verdict in_line();
  Verdict html_tag();
  Verdict link(std::size_t opening);
  void decode_entity();

  std::deque<Glyph> waiting_;
  bool keep_signs_, ended_ = false, starved_ = false;
  bool line_start_ = true, fenced_ = false, emphasised_ = false;
  Line line_ = Line::kProse, last_line_ = Line::kProse;
  char32_t previous_ = ' ', last_shown_ = '.';
};

}  // namespace spssx::reading
