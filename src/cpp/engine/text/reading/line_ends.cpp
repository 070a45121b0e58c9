#include "engine/text/reading/line_ends.h"

#include <algorithm>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

using Line = std::u32string_view;

// In columns. Nobody wraps prose at kNarrowestProse, and hardly anybody at kNarrowProse.
constexpr std::size_t kLongestTitle = 60, kLongestItem = 48, kNarrowestProse = 25, kNarrowProse = 40;

Line without_spaces(Line line) {
  while (!line.empty() && is_gap(line.front())) line.remove_prefix(1);
  while (!line.empty() && is_gap(line.back())) line.remove_suffix(1);
  return line;
}

std::size_t columns_of(Line line) {
  return line.size() + std::size_t(std::count_if(line.begin(), line.end(), is_unspaced));
}

std::size_t first_word_columns(Line line) {
  if (is_unspaced(line[0])) return 2;
  return std::size_t(std::find_if(line.begin(), line.end(), is_gap) - line.begin());
}

bool starts_small(Line line) {
  const auto first = std::find_if(line.begin(), line.end(), is_alphanumeric);
  return first != line.end() && unicode::is_lower(*first);
}

// The punctuation at its end, within any quotes and brackets.
Mark last_mark(Line line) {
  const std::size_t last = line.find_last_not_of(U"\"'”’»“)]*_");
  return last == line.npos ? Mark::kNone : Mark(unicode::break_strength(line[last]));
}

bool has_clauses(Line line) {
  for (std::size_t at = 0; at < line.size(); ++at) {
    const bool spaced = at + 1 == line.size() || is_gap(line[at + 1]) || line[at] >= 0x3000;
    if (spaced && unicode::break_strength(line[at]) >= int(Mark::kComma) && line[at] != ':') return true;
  }
  return false;
}

}  // namespace

void LineEnds::add(char32_t sign) {
  if (line_.size() < kLongestSeen && !(line_.empty() && is_gap(sign))) line_ += sign;
}

bool LineEnds::is_short_and_bare(Line line) const {
  if (line.empty() || columns_of(line) > kLongestTitle || last_mark(line) != Mark::kNone) return false;
  const auto gap = std::find_if(line.rbegin(), line.rend(), is_gap);
  return !language_.look_up("leads-on", unicode::encode(line.substr(std::size_t(line.rend() - gap))));
}

bool LineEnds::may_stand_alone() const {
  return line_.size() < kLongestSeen && is_short_and_bare(without_spaces(line_));
}

// Wrapping fills a line until the next word does not fit, so a line with room for that word was ended on
// purpose.
bool LineEnds::stands_alone(const std::function<std::u32string(std::size_t)>& following) const {
  const std::u32string whole_next = following(1);
  const Line line = without_spaces(line_), next = without_spaces(whole_next);
  if (next.empty()) return false;
  const std::size_t needed = columns_of(line) + 1 + first_word_columns(next);
  const std::size_t width = std::max(widest_, columns_of(next));
  if (!starts_small(next) && 4 * needed <= 3 * width) return true;
  if (!fresh_) return false;
  const bool item_follows = is_short_and_bare(next) && !has_clauses(next);
  if (starts_small(next) || unicode::is_decimal(next[0])) {
    const bool like_items = listing_ && (starts_small(line) || unicode::is_decimal(line[0]));
    if (has_clauses(line) || !(item_follows || like_items)) return false;
    return needed <= (like_items && item_follows ? kNarrowProse : kNarrowestProse);
  }
  if (needed <= kNarrowestProse) return true;
  if (!item_follows || has_clauses(line) || starts_small(line) || is_unspaced(next[0]) ||
      columns_of(line) > kLongestItem)
    return false;
  // Items of much the same length look wrapped, but in prose some line soon starts with a small letter.
  for (std::size_t ahead = 2; ahead <= kLinesSeen; ++ahead) {
    const std::u32string later = following(ahead);
    if (without_spaces(later).empty()) break;
    if (starts_small(later)) return false;
  }
  return true;
}

void LineEnds::end_line(bool stood_alone) {
  const Line line = without_spaces(line_);
  const Mark mark = last_mark(line);
  widest_ = line.empty() ? 0 : std::max(widest_, columns_of(line));
  const bool whole = line_.size() < kLongestSeen;
  listing_ = stood_alone || (whole && mark == Mark::kColon);
  fresh_ = line.empty() || stood_alone || (whole && mark >= Mark::kColon);
  line_.clear();
}

}  // namespace spssx::reading
