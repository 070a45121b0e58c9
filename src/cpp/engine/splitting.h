// Cutting ASCII text, and reading numbers from it whatever the host's locale.
#pragma once

#include <algorithm>
#include <cmath>
#include <locale>
#include <optional>
#include <sstream>
#include <string_view>
#include <vector>

namespace spssx {

constexpr std::string_view kBlanks = " \t\n\r\f\v";

inline std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

// Takes all up to `separator` off the front of `rest`, and the separator with it.
inline std::string_view take_until(std::string_view& rest, char separator) {
  const std::string_view taken = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

inline std::string_view take_word(std::string_view& rest) {
  rest.remove_prefix(std::min(rest.find_first_not_of(kBlanks), rest.size()));
  const std::string_view word = rest.substr(0, rest.find_first_of(kBlanks));
  rest.remove_prefix(word.size());
  return word;
}

inline bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == text.npos;
}

// Of up to 15 digits and nothing else.
inline std::optional<long long> whole_number(std::string_view text) {
  if (!all_digits(text) || text.size() > 15) return {};
  long long value = 0;
  for (const char digit : text) value = 10 * value + (digit - '0');
  return value;
}

inline std::optional<double> real_number(std::string_view text) {
  if (const auto whole = whole_number(text)) return double(*whole);
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  double value = 0;
  stream >> value;  // a number that is too large fails, and gives the largest
  if (stream.eof() && (stream || std::abs(value) > 1e300)) return value;
  return {};
}

}  // namespace spssx
