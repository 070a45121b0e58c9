#include "apps/speechd/script.h"

#include <algorithm>

#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using View = std::u32string_view;

constexpr std::size_t kDeepest = 16;

class Writer {
 public:
  explicit Writer(const Style& style) : style_(style) {}

  std::size_t size() const { return out_.size(); }

  void add(const Piece& piece, std::size_t number) {
    if (piece.kind == Piece::kMark) return mark(std::to_string(number));
    if (piece.kind == Piece::kCharacter) return spell(piece.text);
    if (piece.kind == Piece::kText) return word(piece.text);
    if (!style_.elements) {
      if (piece.text == U"break" || piece.text == U"s" || piece.text == U"p") out_ += ' ';
    } else if (piece.kind == Piece::kClosing) {
      const auto found = std::find(open_.rbegin(), open_.rend(), piece.text);
      if (found != open_.rend()) close_to(open_.rend() - found - 1);
    } else if (open_.size() < kDeepest) {
      out_ += U"<" + piece.text + piece.attributes + (piece.kind == Piece::kEmpty ? U"/>" : U">");
      if (piece.kind == Piece::kOpening) open_.push_back(piece.text);
    }
  }

  std::string finish() {
    close_to(0);
    return unicode::encode(out_) + "</speak>";
  }

 private:
  // These hold only text, and say themselves how it is read.
  bool is_literal() const {
    return !open_.empty() &&
           (open_.back() == U"say-as" || open_.back() == U"sub" || open_.back() == U"phoneme");
  }

  void mark(const std::string& name) {
    if (!is_literal()) out_ += unicode::decode("<mark name=\"" + name + "\"/>");
  }

  void escape(View text) {
    for (const char32_t& sign : text)
      out_ += sign == '<' ? U"&lt;" : sign == '>' ? U"&gt;" : sign == '&' ? U"&amp;" : View(&sign, 1);
  }

  void announce_capital() {
    if (style_.capitals == Style::kNamed) out_ += U" capital ";
    if (style_.capitals == Style::kWithTone) mark(kToneMark);
  }

  void spell(View text) {
    for (const char32_t& sign : unicode::nfc(text)) {
      if (unicode::is_upper(sign)) announce_capital();
      if (sign > ' ' && !unicode::is_space(sign)) {
        out_ += U"<say-as interpret-as=\"characters\">";
        escape({&sign, 1});
        out_ += U"</say-as>";
      }
      out_ += ' ';
    }
  }

  void word(View text) {
    if (is_literal()) return escape(text);
    if (style_.spelling) return spell(text);
    if (std::any_of(text.begin(), text.end(), unicode::is_upper)) announce_capital();
    escape(text);
  }

  void close_to(std::size_t depth) {
    for (; open_.size() > depth; open_.pop_back()) out_ += U"</" + open_.back() + U">";
  }

  const Style& style_;
  std::u32string out_ = U"<speak>";
  std::vector<std::u32string> open_;
};

}  // namespace

Script script_of(const Message& message, std::size_t first, const Style& style) {
  Script script;
  Writer writer(style);
  for (std::size_t number = first; number < message.size(); ++number) {
    script.starts.push_back(writer.size());
    writer.add(message[number], number);
  }
  script.ssml = writer.finish();
  return script;
}

}  // namespace spssx::apps
