#include "apps/say/text_input.h"

#include "apps/library.h"
#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kLargestWhole = 1 << 28;
// Code page 1252 from 0x80 to 0x9F. The rest is as in Unicode.
constexpr std::u32string_view kWesternSigns = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
constexpr std::string_view kWesternLanguages =
    " af ca cy da de en es eu fi fo fr ga gd id is it la nb nl pt sv sw ";

}  // namespace

TextInput::TextInput(const std::string& path, std::string language)
    : where_(path == "-" ? "stdin" : path), language_(std::move(language)) {
  if (path == "-")
    file_.emplace(0);
  else
    file_.emplace(path, File::kRead);
  if (!file_->is_open()) throw Failure(where_ + ": " + system_reason() + ".");
}

// By a byte-order mark, or by where the zeros lie.
void TextInput::recognise() {
  const std::string_view start = std::string_view(held_).substr(0, 4096);
  std::size_t zeros[2]{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (start.substr(0, 4) == "\xFF\xFE\0\0"sv || start.substr(0, 4) == "\0\0\xFE\xFF"sv)
    encoding_ = kUtf32, big_endian_ = start[0] == 0;
  else if (start.substr(0, 2) == "\xFF\xFE" || start.substr(0, 2) == "\xFE\xFF")
    encoding_ = kUtf16, big_endian_ = start[0] == '\xFE';
  else if (more > 8 * fewer + start.size() / 32)
    encoding_ = kUtf16, big_endian_ = zeros[0] > zeros[1];
  else
    encoding_ = kAscii;
}

void TextInput::refuse() const {
  if (encoding_ < kUtf16 && held_.find('\0') != held_.npos) throw Failure(where_ + " is not a text file.");
  throw Failure(where_ + ", line " + std::to_string(line_) + ": this is not valid UTF-" +
                (encoding_ == kUtf32   ? "32"
                 : encoding_ == kUtf16 ? "16"
                                       : "8") +
                ". Save it as UTF-8.");
}

void TextInput::assume_western(std::size_t at) {
  // Western text has accents here and there; whole words of such bytes are another script.
  const auto is_accented = [](char byte, int) { return static_cast<unsigned char>(byte) >= 0xC0; };
  if (encoding_ != kAscii || held_.find('\0') != held_.npos ||
      kWesternLanguages.find(" " + language_.substr(0, language_.find('-')) + " ") == std::string::npos ||
      std::search_n(held_.begin() + at, held_.end(), 4, 0, is_accented) != held_.end())
    refuse();
  encoding_ = kWestern;
  tell("spssx-say: warning: " + where_ + ", line " + std::to_string(line_) +
       ": not UTF-8, so read as cp1252. If that is wrong, save the file as UTF-8.");
}

std::optional<char32_t> TextInput::decode_wide(std::size_t& at) const {
  const std::size_t width = encoding_ == kUtf16 ? 2 : 4;
  const auto unit = [&](std::size_t from) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i)
      value = value << 8 | static_cast<unsigned char>(held_[from + (big_endian_ ? i : width - 1 - i)]);
    return value;
  };
  if (at + width > held_.size()) return {};
  char32_t sign = unit(at);
  if (encoding_ == kUtf16 && sign >> 10 == 0xD800 >> 10) {
    if (at + 4 > held_.size()) return {};
    if (unit(at += 2) >> 10 != 0xDC00 >> 10) refuse();
    sign = 0x10000 + ((sign & 0x3FF) << 10 | (unit(at) & 0x3FF));
  }
  if (sign >> 11 == 0xD800 >> 11 || sign > 0x10FFFF) refuse();
  at += width;
  return sign;
}

std::optional<char32_t> TextInput::decode(std::size_t& at) {
  if (encoding_ >= kUtf16) return decode_wide(at);
  const char32_t byte = static_cast<unsigned char>(held_[at]);
  if (byte >= 0x80 && encoding_ != kWestern) {
    if (!ended_ && at + unicode::unfinished(held_) == held_.size()) return {};
    std::size_t end = at;
    const char32_t sign = unicode::decode_one(held_, end);
    if (sign != unicode::kReplacement || held_.compare(at, 3, "\xEF\xBF\xBD") == 0) {
      encoding_ = kUtf8, at = end;
      return sign;
    }
    assume_western(at);
  }
  const bool moved = byte >= 0x80 && byte < 0xA0;
  if (moved && kWesternSigns[byte - 0x80] == '?') refuse();
  ++at;
  return moved ? kWesternSigns[byte - 0x80] : byte;
}

std::optional<std::string> TextInput::next() {
  if (ended_) return {};
  std::string text;
  if (!file_->read(text)) throw Failure(where_ + ": " + system_reason() + ".");
  ended_ = text.empty();
  held_ += text;
  text.clear();
  if (encoding_ == kUnknown) {
    if (!ended_ && held_.size() < 4 && held_.back() != '\n') return text;  // too little to show a mark
    recognise();
  }
  std::size_t at = 0;
  while (const auto sign = at < held_.size() ? decode(at) : std::nullopt) {
    if (*sign == 0) throw Failure(where_ + " is not a text file.");
    if (*sign == 0xFEFF || *sign == 0x1A) continue;
    if (*sign == '\r' || (*sign == '\n' && !after_return_)) text += '\n', ++line_;
    if (*sign != '\r' && *sign != '\n') text += unicode::encode(*sign);
    after_return_ = *sign == '\r';
  }
  held_.erase(0, at);
  if (ended_ && !held_.empty()) refuse();
  return text;
}

std::string TextInput::whole() {
  std::string text;
  while (const auto more = next())
    if ((text += *more).size() > kLargestWhole)
      throw Failure(where_ + " is larger than the 256 MB that a lexicon or a label file may be.");
  return text;
}

}  // namespace spssx::apps
