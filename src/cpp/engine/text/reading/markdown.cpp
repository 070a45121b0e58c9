#include "engine/text/reading/markdown.h"

#include <algorithm>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kLongestRun = 200, kLongestLinkText = 300, kLongestTarget = 1000;
constexpr char32_t kNothing = 0x110000, kOther = 0x110001;  // of the text, and what is no shown character

// It ends a line, but does not show that the line is a title or an item: a program put it there, after a
// piece of text that had no line end.
constexpr char32_t kSoftLineEnd = 0x85;

constexpr std::size_t kLongestEntity = 10;
constexpr int kMostOpenTags = 100;

bool is_blank(char32_t sign) { return sign == kNothing || is_gap(sign); }

// Of "nbsp", "#39" or "#x27". 0 if it is unknown, or no printable character.
char32_t sign_of_entity(std::u32string_view name) {
  constexpr std::pair<std::u32string_view, char32_t> kNamed[] = {
      {U"amp", '&'},    {U"lt", '<'},     {U"gt", '>'},     {U"quot", '"'},    {U"apos", '\''},
      {U"nbsp", 0xA0},  {U"ndash", U'–'}, {U"mdash", U'—'}, {U"hellip", U'…'}, {U"lsquo", U'‘'},
      {U"rsquo", U'’'}, {U"ldquo", U'“'}, {U"rdquo", U'”'}};
  for (const auto& [known, sign] : kNamed)
    if (name == known) return sign;
  if (name.size() < 2 || name[0] != '#') return 0;
  const bool hexadecimal = among(name[1], U"xX");
  const std::u32string_view digits(U"0123456789abcdef", hexadecimal ? 16 : 10);
  std::size_t code = 0;
  for (const char32_t sign : name.substr(1 + hexadecimal)) {
    const std::size_t digit = digits.find(sign | 0x20);
    if (digit == digits.npos) return 0;
    code = code * digits.size() + digit;
  }
  const bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
  return control || (code >= 0xD800 && code < 0xE000) || code >= kNothing ? 0 : char32_t(code);
}

}  // namespace

char32_t Markdown::at(std::size_t place) {
  if (place >= waiting_.size()) {
    starved_ |= !ended_;
    return kNothing;
  }
  const Glyph& glyph = waiting_[place];
  if (glyph.event && glyph.event->kind == Event::kBoundary) return kNothing;
  if (glyph.role != Glyph::kShown) return kOther;
  return glyph.sign == kSoftLineEnd ? U'\n' : glyph.sign;
}

std::size_t Markdown::past(std::size_t place, std::u32string_view signs) {
  for (const std::size_t last = place + kLongestRun; place < last && among(at(place), signs);) ++place;
  return place;
}

bool Markdown::ends_line(std::size_t place) { return among(at(place), U"\r\n") || at(place) == kNothing; }

Markdown::Verdict Markdown::at_line_start() {
  const char32_t first = at(0);
  const auto block = [](std::size_t hidden, Line line, Division division = Division::kSentence) {
    Verdict verdict;
    verdict.hidden = hidden;
    verdict.boundary = true;
    verdict.line = line;
    verdict.division = division;
    return verdict;
  };
  if (among(first, U"`~") && past(0, {&first, 1}) >= 3) {
    std::size_t end = past(0, {&first, 1});
    while (end < kLongestRun && (is_alphanumeric(at(end)) || among(at(end), U" +-"))) ++end;
    if (ends_line(end)) return {end, 0, 0, true, false, true};
  }
  if (fenced_) return {};
  if (const std::size_t end = past(0, U"-=*_|: \t"); end >= 3 && ends_line(end)) {
    // It is a part of a table, or it underlines a title, or it parts two scenes.
    if (past(0, U"-=*_ \t") < end) return block(end, Line::kProse);
    return block(end, Line::kProse, first == '=' ? Division::kChapter : Division::kHeading);
  }
  if (const std::size_t end = past(0, U"#"); end && end <= 6 && at(end) == ' ')
    return block(end, Line::kHeading, end == 1 ? Division::kChapter : Division::kHeading);
  if (first == '>' && at(1) != '=' && !unicode::is_decimal(at(past(1, U" ")))) return {1, 0, 0, false, true};
  if (among(first, U"-*+•◦▪‣") && among(at(1), U" \t")) {
    return block(at(2) == '[' && at(3) == ' ' && at(4) == ']' ? 5 : 1, Line::kItem);
  }
  if (first == '|') return block(1, Line::kRow);
  const std::size_t digits = past(0, U"0123456789");
  const bool in_list = last_line_ == Line::kItem || among(last_shown_, U".:!?");
  if (in_list && digits && digits < 3 && among(at(digits), U".)") && at(digits + 1) == ' ') {
    return block(0, Line::kItem);
  }
  return in_line();
}

// [text](target) or [text][reference], where the text starts after `opening` glyphs.
Markdown::Verdict Markdown::link(std::size_t opening) {
  std::size_t close = opening;
  for (int depth = 1; (depth += (at(close) == '[') - (at(close) == ']')) > 0; ++close) {
    const bool stops = at(close) == '\n' && among(at(close - 1), U".!?\r\n");
    if (stops || depth > 2 || at(close) == kNothing || close > kLongestLinkText) return {};
  }
  const char32_t open = at(close + 1), shut = open == '(' ? ')' : ']';
  if (open != '(' && (open != '[' || unicode::is_decimal(at(close - 1)))) return {};
  bool titled = false;
  for (std::size_t end = close + 2, depth = 1; end < close + kLongestTarget && !ends_line(end); ++end) {
    if (at(end) == open) ++depth;
    if (at(end) == shut && !--depth) return {opening, close, end + 1};
    titled |= at(end) == ' ' && among(at(end + 1), U"\"'");
    if ((at(end) == ' ' && !titled && open == '(') || depth > 2) break;
  }
  return {};
}

// Whether a tag is what the text is about, as in "the <div> tag" and "List<b>". A `bare` one has no
// attributes.
bool Markdown::is_spoken_of(std::u32string_view name, std::size_t end, bool block, bool bare) {
  const bool after_space = is_blank(previous_) || among(previous_, U"(\"'“‘");
  const bool stands_apart = after_space && (is_blank(at(end)) || among(at(end), U".,;:!?)\"'”’"));
  if (at(1) == '/') return stands_apart && !line_start_ && !open_tags_;
  const std::size_t next = past(end, U" ");
  if (line_start_ && ends_line(next)) return false;
  if (name == U"br" || name == U"hr")
    return stands_apart && (next == end || unicode::is_lower(at(next))) && !ends_line(next);
  if (!bare && (!stands_apart || line_start_ || ends_line(next) || name == U"img")) return false;
  if (bare && stands_apart && !line_start_) return true;
  const std::u32string closing = U"</" + std::u32string(name) + U">";
  for (std::size_t place = end, seen = 0; place < kLongestTarget && !ends_line(place); ++place) {
    seen = at(place) == closing[seen] ? seen + 1 : at(place) == '<';
    if (seen == closing.size()) return false;
  }
  if (stands_apart) return !block || unicode::is_lower(at(next));
  return is_alphanumeric(previous_) && !block;
}

// A comment, or one of the HTML tags that Markdown files often hold.
Markdown::Verdict Markdown::html_tag() {
  const bool comment = at(1) == '!' && past(2, U"-") >= 4;
  std::size_t end = at(1) == '/' ? 2 : 1;
  std::u32string name = U" ";
  while (end < 10 && is_alphanumeric(at(end))) name += at(end++);
  constexpr std::u32string_view kInline = U" a b i u em strong code kbd sub sup span img ";
  constexpr std::u32string_view kBlock = U" p br hr div li ul ol h1 h2 h3 h4 details summary ";
  const bool block = kBlock.find(name += ' ') != name.npos;
  if (!comment && !block && kInline.find(name) == name.npos) return {};
  const std::size_t name_end = end;
  // Attributes tell a tag from a comparison such as a<b or c>d.
  bool closes = true;
  for (; end < kLongestTarget && at(end) != kNothing && (comment || (at(end) != '<' && !ends_line(end)));
       ++end) {
    if (at(end) == '>' && (comment ? end > 5 && at(end - 1) == '-' && at(end - 2) == '-' : closes)) {
      const bool bare = past(name_end, U" /") == end;
      if (!comment && is_spoken_of(name.substr(1, name.size() - 2), end + 1, block, bare)) return {};
      Verdict verdict;
      verdict.hidden = end + 1;
      verdict.boundary = block;
      verdict.line = line_;
      if (name == U" p ") verdict.division = Division::kParagraph;
      if (block && name[1] == 'h')
        verdict.division = name == U" h1 " ? Division::kChapter : Division::kHeading;
      const bool empty =
          comment || at(end - 1) == '/' || name == U" br " || name == U" hr " || name == U" img ";
      verdict.tags = at(1) == '/' ? -1 : !empty;
      return verdict;
    }
    if (!among(at(end), U" /")) closes = at(end) == '"';
  }
  return {};
}

// What stands between backticks is no markup.
Markdown::Verdict Markdown::code_span() {
  const std::size_t ticks = past(0, U"`");
  Verdict verdict;
  verdict.hidden = ticks;
  for (std::size_t close = ticks; close < kLongestLinkText && !ends_line(close); ++close) {
    if (at(close) != '`') continue;
    if (past(close, U"`") != close + ticks) break;
    verdict.code_end = verdict.tail = close;
    verdict.tail_end = close + ticks;
    break;
  }
  return verdict;
}

// Text copied from the web keeps entities such as &nbsp;. The sign that one stands for takes its place.
void Markdown::decode_entity() {
  const Index start = waiting_[0].start;
  if (at(0) != '&' || waiting_[0].end != start + 1) return;  // a longer one was an entity of SSML
  std::u32string name;
  std::size_t end = 1;
  while (end < kLongestEntity && (is_alphanumeric(at(end)) || at(end) == '#')) name += at(end++);
  const char32_t sign = at(end) == ';' ? sign_of_entity(name) : 0;
  if (!sign) return;
  waiting_.erase(waiting_.begin(), waiting_.begin() + end);
  waiting_[0] = {sign, Glyph::kVerbatim, start, waiting_[0].end, nullptr};
}

Markdown::Verdict Markdown::in_line() {
  const char32_t sign = at(0);
  if (fenced_ || sign >= 0x80 || is_alphanumeric(sign)) return {};
  if (sign == '[' && !is_alphanumeric(previous_)) return link(1);
  if (sign == '!' && is_blank(previous_) && at(1) == '[') return link(2);
  if (sign == '`' && !(unicode::is_letter(previous_) && unicode::is_letter(at(1)))) return code_span();
  if (sign == '\\' && among(at(1), U"*_#[]()`.!-")) return {1};
  if (sign == '#' && line_ == Line::kHeading && previous_ == ' ' && ends_line(past(0, U"# "))) return {1};
  if (sign == '<') return html_tag();
  if (among(sign, U"*_~") && previous_ != sign) {
    const std::size_t end = past(0, {&sign, 1});
    if (end > 3 || (sign == '~' && end != 2)) return {};
    const bool opens = (is_blank(previous_) || among(previous_, U"([\"“‘'—")) && !is_blank(at(end)) &&
                       !(at(end) == '.' && is_alphanumeric(at(end + 1)));  // as in *.txt
    const bool power = unicode::is_decimal(previous_) && unicode::is_decimal(at(end));
    const bool closes =
        !is_blank(previous_) && (end > 1 || !is_alphanumeric(at(end))) && emphasised_ && !power;
    const bool inside = sign == '*' && end == 2 && unicode::is_letter(previous_) &&
                        unicode::is_letter(at(end)) && unicode::is_letter(at(end + 1));
    if (opens || closes || inside) return {end};
  }
  return {};
}

// At the line feed that ends it.
bool Markdown::line_stands_alone() {
  if (joins_lines_ || line_ == Line::kHeading || line_ == Line::kRow || !line_ends_.may_stand_alone())
    return false;
  if (line_ == Line::kItem && at(1) == ' ') return false;  // the item goes on, indented
  return line_ends_.stands_alone([&](std::size_t ahead) {
    std::u32string line;
    // Nothing is seen past a line that is too long.
    for (std::size_t end = 0; ahead-- && among(at(end), U"\r\n");) {
      end += 1 + (at(end) == '\r' && at(end + 1) == '\n');
      for (line.clear(); line.size() < LineEnds::kLongestSeen && !ends_line(end); ++end) line += at(end);
      if (!ahead) return line;
    }
    return std::u32string();
  });
}

void Markdown::end_line(bool stands_alone, std::vector<Glyph>& out) {
  const bool apart = stands_alone || line_ == Line::kHeading || line_ == Line::kRow;
  if (apart) out.push_back(boundary_glyph(line_ == Line::kHeading ? heading_ : Division::kSentence));
  line_ends_.end_line(apart);
  if (line_start_) {
    last_shown_ = '.';
    emphasised_ = false;
  }
  last_line_ = line_ == Line::kProse && !line_start_ ? last_line_ : line_;
  line_ = Line::kProse;
  line_start_ = true;
}

void Markdown::read(bool ended, std::vector<Glyph>& out) {
  ended_ = ended;
  for (starved_ = false; !waiting_.empty(); waiting_.pop_front()) {
    if (!keep_signs_ && !fenced_) decode_entity();
    if (starved_) return;
    Glyph& glyph = waiting_.front();
    const bool soft = glyph.sign == kSoftLineEnd;
    if (glyph.role == Glyph::kShown) {
      if (glyph.sign == '\r' ? at(1) != '\n' : among(glyph.sign, U"\u0085\u2028\u2029")) {
        if (starved_) return;
        if (glyph.sign == 0x2029) out.push_back(boundary_glyph(Division::kParagraph));
        glyph.sign = '\n';
      }
      // A terminal's colour codes come with piped text.
      const std::size_t last = glyph.sign == 0x1B && at(1) == '[' ? past(2, U"0123456789;") : 0;
      const bool colour = last && among(at(last), U"mK");
      if (starved_) return;
      for (std::size_t place = 0; colour && place <= last; ++place) waiting_[place].role = Glyph::kHidden;
      if (glyph.sign == 0xFEFF) glyph.role = Glyph::kHidden;
    }
    if (glyph.role == Glyph::kShown && !is_gap(glyph.sign) && !keep_signs_) {
      const Verdict verdict = line_start_ ? at_line_start() : in_line();
      if (starved_) return;
      const auto hide = [&](std::size_t from, std::size_t to) {
        for (; from < to; ++from) {
          if (!waiting_[from].event) waiting_[from].role = Glyph::kHidden;
        }
      };
      hide(0, verdict.hidden);
      hide(verdict.tail, verdict.tail_end);
      for (std::size_t place = verdict.hidden; place < verdict.code_end; ++place) {
        if (waiting_[place].role == Glyph::kShown) waiting_[place].role = Glyph::kVerbatim;
      }
      open_tags_ = std::clamp(open_tags_ + verdict.tags, 0, kMostOpenTags);
      if (verdict.hidden && among(glyph.sign, U"*_~") && !is_alphanumeric(previous_)) emphasised_ = true;
      if (verdict.boundary) {
        out.push_back(boundary_glyph(verdict.division));
        if (line_ != Line::kHeading) heading_ = verdict.division;
        line_ = verdict.line;
        last_shown_ = '.';
      }
      fenced_ ^= verdict.fence;
      line_start_ = verdict.opens_line;
      if (glyph.sign == '|' && line_ == Line::kRow) glyph.sign = ',';
    }
    if (glyph.role == Glyph::kShown || glyph.role == Glyph::kVerbatim) {
      const bool stands_alone = glyph.sign == '\n' && !soft && line_stands_alone();
      if (starved_) return;
      previous_ = glyph.sign;
      if (!is_gap(glyph.sign)) {
        last_shown_ = glyph.sign;
        line_start_ = false;
      }
      glyph.sign == '\n' ? end_line(stands_alone, out) : line_ends_.add(glyph.sign);
    }
    out.push_back(std::move(glyph));
  }
}

}  // namespace spssx::reading
