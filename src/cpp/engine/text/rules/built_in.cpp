// The names that every pattern may use.
#include "engine/text/rules/matcher.h"
#include "engine/text/unicode.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kMostGroups = 6, kLargestDenominator = 1000;

}  // namespace

// A whole number, with its thousands set apart by spaces, apostrophes or the language's own sign.
std::size_t Matcher::whole_end(std::size_t place) {
  const Atom& head = at(place);
  if (head.kind != Atom::kDigits || (head.length > 1 && head.small[0] == '0')) return kNo;
  if (head.length > 3 || head.small[0] == '0') return place + 1;
  const bool by_spaces = !atoms.touches(place + 1);
  const std::string& sign = at(place + 1).text;
  if (!by_spaces && sign != "'" && (sign.size() != 1 || language.group.find(sign) == kNo)) return place + 1;
  const auto spaced_digits = [&](std::size_t i) {
    return at(i).kind == Atom::kDigits && at(i).gap == Atom::kSpace;
  };
  std::size_t end = place + 1, size = 0;
  for (std::size_t groups = 0; groups <= kMostGroups; ++groups) {
    const std::size_t digits = end + !by_spaces;
    if (by_spaces ? !spaced_digits(end)
                  : !atoms.touches(end) || !at(end).is(sign) || !atoms.touches(digits) ||
                        at(digits).kind != Atom::kDigits) {
      return size == 3 ? end : place + 1;
    }
    // India groups by twos, as in 1,00,000. Other sizes make a telephone number or a series.
    const bool lakhs = sign == "," && size != 3 && at(digits).length == 2 && head.length < 3;
    if (at(digits).length != 3 && !lakhs) break;
    size = at(digits).length, end = digits + 1;
    if (by_spaces && atoms.touches(end) && at(end).is("-") && at(end + 1).length == 4) break;
  }
  return place + 1;
}

unsigned Matcher::roman_value(const Atom& atom) {
  static constexpr struct {
    char letters[3];
    unsigned value, most;
  } kParts[] = {{"M", 1000, 3}, {"CM", 900, 1}, {"D", 500, 1}, {"CD", 400, 1}, {"C", 100, 3},
                {"XC", 90, 1},  {"L", 50, 1},   {"XL", 40, 1}, {"X", 10, 3},   {"IX", 9, 1},
                {"V", 5, 1},    {"IV", 4, 1},   {"I", 1, 3}};
  const std::string capitals = unicode::encode(unicode::upper(unicode::decode(atom.text)));
  std::string_view rest = capitals;
  unsigned value = 0, room = 4000;
  for (const auto& part : kParts) {
    const std::string_view letters = part.letters;
    for (unsigned n = 0; n < part.most && part.value < room && rest.substr(0, letters.size()) == letters;
         ++n) {
      value += part.value;
      rest.remove_prefix(letters.size());
      // After IX or IV no I may follow, and after V no IV.
      if (part.most == 1)
        room = letters.size() == 2 ? part.value / (part.value % 9 ? 4 : 9) : part.value * 4 / 5;
    }
  }
  return rest.empty() ? value : 0;
}

// A common word in capitals, beside another word in capitals that is no abbreviation.
bool Matcher::is_shouted(std::size_t place) {
  if (!at(place).capitals || at(place).length < 2 || !is_in("common", place)) return false;
  for (const std::size_t step : {kNo, std::size_t(1)}) {
    for (std::size_t other = place + step, n = 0; n < 6 && at(other).is_text(); other += step, ++n) {
      const Atom& atom = at(other);
      if (atom.kind != Atom::kWord) continue;
      if (!atom.capitals) break;
      if (atom.length > 1 && !is_in("initialism", other) && (atom.length > 2 || is_in("common", other)))
        return true;
    }
  }
  return false;
}

// Up to 1000, and larger than the number before the sign that it follows. Neither starts with a zero.
bool Matcher::is_denominator(std::size_t place) {
  const auto value = [&](std::size_t i) {
    return at(i).kind == Atom::kDigits && at(i).small[0] != '0' ? number_of(at(i).small).value_or(0) : 0;
  };
  return value(place - 2) && value(place - 2) < value(place) && value(place) <= kLargestDenominator;
}

// Up to four hexadecimal digits, as between the colons of a network address.
std::size_t Matcher::hex_group_end(std::size_t place) {
  std::size_t end = place, length = 0;
  for (; (end == place || atoms.touches(end)) && at(end).is_alphanumeric(); ++end) {
    length += at(end).length;
    if (length > 4 || at(end).small.find_first_not_of("0123456789abcdef") != kNo) return kNo;
  }
  return length ? end : kNo;
}

std::size_t Matcher::match_built_in(std::uint32_t name, std::size_t place) {
  if (name == kWhole) return whole_end(place);
  if (name == kLargerNumber) return is_denominator(place) ? place + 1 : kNo;
  if (name == kHexGroup) return hex_group_end(place);
  if (name == kStart) return place >= floor_ && atoms[place].first ? place : kNo;
  if (name == kEnd) {
    const Atom& next = atoms[place];
    const bool closes = next.kind == Atom::kSign && !next.is("-") && unicode::break_strength(next.sign);
    return !next.is_text() || closes || (next.is("\"") && next.gap == Atom::kTouching) || next.is("”") ? place
                                                                                                       : kNo;
  }
  const Atom& atom = at(place);
  bool fits = atom.kind == (name == kAnyDigits ? Atom::kDigits : Atom::kWord);
  if (name == kLetter || name == kCapital) fits = fits && atom.length == 1;
  if (name == kCapital || name == kCapitalWord) fits = fits && atom.capital;
  if (name == kSmallWord) fits = fits && !atom.capital;
  if (name == kCapitals) fits = fits && atom.capitals && atom.length > 1;
  if (name == kRoman) fits = fits && atom.capitals && roman_value(atom);
  if (name == kLowerRoman)
    fits = fits && atom.length > 1 && atom.text.find_first_not_of("ivx") == kNo && roman_value(atom);
  if (name == kShouted) fits = fits && is_shouted(place);
  return fits ? place + 1 : kNo;
}

}  // namespace spssx::reading
