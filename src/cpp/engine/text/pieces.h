// Cutting and replacing in strings of any width.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spssx {

// Empty pieces too, so there is always one.
template <class Sign>
std::vector<std::basic_string_view<Sign>> split_at(std::basic_string_view<Sign> text, Sign separator) {
  std::vector<std::basic_string_view<Sign>> pieces;
  for (std::size_t end; (end = text.find(separator)) != text.npos; text.remove_prefix(end + 1))
    pieces.push_back(text.substr(0, end));
  pieces.push_back(text);
  return pieces;
}

inline void replace_all(std::u32string& text, std::u32string_view old, std::u32string_view replacement) {
  for (std::size_t at = 0; (at = text.find(old, at)) != text.npos; at += replacement.size())
    text.replace(at, old.size(), replacement);
}

}  // namespace spssx
