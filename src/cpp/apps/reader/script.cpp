#include "apps/reader/script.h"

#include <algorithm>

#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using View = std::u32string_view;

constexpr std::size_t kDeepest = 16;

class Writer {
 public:
  Writer(Capitals capitals, bool elements) : capitals_(capitals), elements_(elements) {}

  void add(const Piece& piece) {
    const std::size_t number = script_.starts.size();
    script_.starts.push_back(out_.size());
    if (piece.kind == Piece::kMark) return mark(std::to_string(number));
    if (piece.kind == Piece::kCharacter || piece.kind == Piece::kText) return say(piece);
    if (piece.kind == Piece::kLanguage) return;
    if (!elements_) {
      if (piece.text == U"break" || piece.text == U"s" || piece.text == U"p") out_ += ' ';
    } else if (piece.kind == Piece::kClosing) {
      const auto found = std::find(open_.rbegin(), open_.rend(), piece.text);
      if (found != open_.rend()) close_to(open_.rend() - found - 1);
    } else if (open_.size() < kDeepest) {
      out_ += U"<" + piece.text + piece.attributes + (piece.kind == Piece::kEmpty ? U"/>" : U">");
      if (piece.kind == Piece::kOpening) open_.push_back(piece.text);
    }
  }

  Script finish() {
    close_to(0);
    note_origin(origin_);
    script_.ssml = unicode::encode(out_) + "</speak>";
    return std::move(script_);
  }

 private:
  bool in_literal() const { return !open_.empty() && is_literal(open_.back()); }

  void mark(const std::string& name) {
    if (!in_literal()) out_ += unicode::decode("<mark name=\"" + name + "\"/>");
  }

  // Of all that has been written since the last call.
  void note_origin(std::size_t origin) {
    script_.origins.resize(out_.size(), origin);
    origin_ = origin;
  }

  void escape(const Piece& piece) {
    for (std::size_t at = 0; at < piece.text.size(); ++at) {
      const char32_t& sign = piece.text[at];
      out_ += sign == '<' ? U"&lt;" : sign == '>' ? U"&gt;" : sign == '&' ? U"&amp;" : View(&sign, 1);
      note_origin(piece.added ? piece.origin : piece.origin + at);
    }
  }

  void say(const Piece& piece) {
    if (in_literal()) return escape(piece);
    const bool describes = piece.added && piece.kind == Piece::kText;
    if (!describes && std::any_of(piece.text.begin(), piece.text.end(), unicode::is_upper)) {
      if (capitals_ == Capitals::kNamed) out_ += U" capital ";
      if (capitals_ == Capitals::kWithTone) mark(kToneMark);
    }
    if (piece.kind == Piece::kCharacter) out_ += U"<say-as interpret-as=\"characters\">";
    escape(piece);
    if (piece.kind == Piece::kCharacter) out_ += U"</say-as> ";
    note_origin(origin_);
  }

  void close_to(std::size_t depth) {
    for (; open_.size() > depth; open_.pop_back()) out_ += U"</" + open_.back() + U">";
  }

  Capitals capitals_;
  bool elements_;
  Script script_;
  std::size_t origin_ = 0;
  std::u32string out_ = U"<speak>";
  std::vector<std::u32string> open_;
};

}  // namespace

Script script_of(const Message& message, Capitals capitals, bool elements) {
  Writer writer(capitals, elements);
  for (const Piece& piece : message) writer.add(piece);
  return writer.finish();
}

}  // namespace spssx::apps
