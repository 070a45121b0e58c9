#include "engine/text/espeak_guard.h"

#include "engine/text/unicode.h"

namespace spssx {

namespace {

constexpr int kMostDots = 12;

}  // namespace

std::vector<std::string> safe_pieces(std::string_view text, std::string_view) {
  std::vector<std::string> pieces(1);
  int dots = 0;
  for (const char32_t sign : unicode::decode(text)) {
    pieces.back() += unicode::encode(sign < ' ' ? U' ' : sign);
    if (sign == '.' && ++dots == kMostDots) pieces.emplace_back(), dots = 0;
  }
  return pieces;
}

}  // namespace spssx
