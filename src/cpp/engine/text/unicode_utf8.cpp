#include "engine/text/unicode.h"

namespace spssx::unicode {
namespace {

constexpr char32_t kInvalid = 0x110000, kCutShort = 0x110001;

char32_t read(std::string_view utf8, std::size_t& at) {
  const unsigned lead = static_cast<unsigned char>(utf8[at++]);
  if (lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return kInvalid;
  const int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  // The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF.
  unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  char32_t sign = lead & (0x3Fu >> more);
  for (int i = 0; i < more; ++i, ++at, least = 0x80, most = 0xBF) {
    if (at == utf8.size()) return kCutShort;
    const unsigned byte = static_cast<unsigned char>(utf8[at]);
    if (byte < least || byte > most) return kInvalid;
    sign = sign << 6 | (byte & 0x3F);
  }
  return sign;
}

void append(std::string& utf8, char32_t sign) {
  if (sign >= kInvalid || (sign >= 0xD800 && sign < 0xE000)) sign = kReplacement;
  const int more = sign < 0x80 ? 0 : sign < 0x800 ? 1 : sign < 0x10000 ? 2 : 3;
  utf8 += char(more ? 0xFF80u >> more | sign >> 6 * more : sign);
  for (int i = more - 1; i >= 0; --i) utf8 += char(0x80 | (sign >> 6 * i & 0x3F));
}

}  // namespace

char32_t decode_one(std::string_view utf8, std::size_t& at) {
  const char32_t sign = read(utf8, at);
  return sign < kInvalid ? sign : kReplacement;
}

std::u32string decode(std::string_view utf8) {
  std::u32string text;
  text.reserve(utf8.size());
  for (std::size_t at = 0; at < utf8.size();) text += decode_one(utf8, at);
  return text;
}

std::size_t unfinished(std::string_view utf8) {
  for (std::size_t count = 1; count <= 3 && count <= utf8.size(); ++count) {
    std::size_t at = utf8.size() - count;
    if (read(utf8, at) == kCutShort) return count;
  }
  return 0;
}

std::string encode(std::u32string_view text) {
  std::string utf8;
  for (const char32_t sign : text) append(utf8, sign);
  return utf8;
}

std::string encode(char32_t sign) { return encode(std::u32string_view(&sign, 1)); }

}  // namespace spssx::unicode
