#include "engine/text/phone_names.h"

#include "engine/text/unicode.h"

namespace spssx {

namespace {

// Each sign, then its code and a space.
constexpr std::u32string_view kCodes =
    U"ɑAa æAe ɐAh ɒAo əAx ɚAr ɛEh ɜEr ɝEx ɘEe ɞEo ɪIh ɨIx ᵻIy ɔOh øOe œOa ɶOx ɵOb ɤOu ʊUh ʌUa ʉUx ɯUu ʏYh "
    U"βBh ɓBi ʙBr çCh ɕCj ðDh ɖDr ɗDi ɸFh ɣGh ɢGq ɠGi ʔGs ɦHh ħHp ʕHv ɥHw ʝJh ɟJd ʄJi xKh χKq ɫLd ɬLh ɮLz "
    U"ɭLr ʎLj ɱMf ɰMw ŋNg ɲNj ɳNr ɴNq ɹRr ɾRt ɽRd ɻRx ʁRh ʀRq ɺRl ʃSh ʂSr θTh ʈTr ʋVh ʍWh ʒZh ʐZr ʑZj "
    U"ːXl ʲXj ʰXh ʷXw ˤXp ʼXe \u0303Xn \u0329Xs \u032aXd \u0325Xv \u032fXg ";
constexpr std::size_t kEntry = 4, kCodeDigits = 5;
constexpr std::u32string_view kHexadecimal = U"0123456789abcdef";

}  // namespace

std::string name_of(std::u32string_view ipa) {
  std::string name;
  for (const char32_t sign : ipa) {
    std::size_t at = 0;
    while (at < kCodes.size() && kCodes[at] != sign) at += kEntry;
    if (at < kCodes.size()) {
      name += {char(kCodes[at + 1]), char(kCodes[at + 2])};
    } else if (sign >= 'a' && sign <= 'z') {
      name += char(sign);
    } else {
      name += 'Q';
      for (std::size_t digit = kCodeDigits; digit--;) name += char(kHexadecimal[sign >> 4 * digit & 15]);
    }
  }
  return name;
}

std::u32string ipa_of(std::string_view name) {
  const std::u32string decoded = unicode::decode(name);
  std::u32string ipa;
  for (std::u32string_view rest = decoded; !rest.empty();) {
    const std::u32string_view digits = rest.substr(1, kCodeDigits);
    char32_t sign = rest[0];
    std::size_t used = 1;
    if (sign == 'Q' && digits.size() == kCodeDigits &&
        digits.find_first_not_of(kHexadecimal) == digits.npos) {
      sign = 0;
      for (const char32_t digit : digits) sign = sign << 4 | char32_t(kHexadecimal.find(digit));
      used += kCodeDigits;
    } else if (const std::size_t at = kCodes.find(rest.substr(0, 2)); rest.size() > 1 && at % kEntry == 1) {
      sign = kCodes[at - 1];
      used = 2;
    }
    ipa += sign;
    rest.remove_prefix(used);
  }
  return ipa;
}

}  // namespace spssx
