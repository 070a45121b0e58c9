#include "apps/speechd/message.h"

#include <algorithm>
#include <cstdlib>

#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using View = std::u32string_view;

constexpr std::size_t kLongestWord = 200, kLongestTag = 4000, kLongestEntity = 12;
constexpr View kSpaces = U" \t\r\n";

// The character at `at`, which moves past it or past the entity that names it.
char32_t next_character(View text, std::size_t& at) {
  const std::size_t end = text[at] == '&' ? text.substr(at, kLongestEntity).find(';') : text.npos;
  if (end == text.npos) return text[at++];
  const std::string name = unicode::encode(text.substr(at + 1, end - 1));
  unsigned long sign = 0;
  for (const auto& [known, meant] :
       {std::pair("lt", '<'), {"gt", '>'}, {"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"nbsp", ' '}})
    if (name == known) sign = meant;
  if (name[0] == '#')
    sign = std::strtoul(name.c_str() + 1 + (name[1] == 'x'), nullptr, name[1] == 'x' ? 16 : 10);
  if (sign == 0 || sign > 0x10FFFF || (sign >= 0xD800 && sign < 0xE000)) return text[at++];
  at += end + 1;
  return char32_t(sign);
}

void add_character(Message& message, char32_t sign) {
  if ((sign < ' ' && sign != '\n') || sign == 0xFFFE || sign == 0xFFFF) sign = ' ';
  if (!message.empty() && message.back().kind == Piece::kText) {
    std::u32string& word = message.back().text;
    if (!unicode::is_space(word.back()) && word.size() < kLongestWord) return word.push_back(sign);
    if (!unicode::is_space(word.back())) word += ' ';
  }
  message.push_back({Piece::kText, {sign}});
}

void add_words(Message& message, View words) {
  for (const char32_t sign : words) add_character(message, sign);
  add_character(message, ' ');
}

std::u32string mark_name(View attributes) {
  std::u32string name;
  const std::size_t quote = attributes.find_first_of(U"\"'", attributes.find(U"name"));
  if (quote == attributes.npos) return name;
  for (std::size_t at = quote + 1; at < attributes.size() && attributes[at] != attributes[quote];) {
    const char32_t sign = next_character(attributes, at);
    name += sign < ' ' ? ' ' : sign;  // a line's end would start another event
  }
  return name;
}

// The length of the tag that `text` starts with, or 0 if its "<" is only a sign.
std::size_t take_tag(Message& message, View text) {
  text = text.substr(0, kLongestTag);
  if (const std::size_t end = text.substr(0, 4) == U"<!--" ? text.find(U"-->") : text.npos; end != text.npos)
    return end + 3;
  if (text.substr(0, 9) == U"<![CDATA[") {
    const View content = text.substr(9, std::min(text.find(U"]]>"), text.size()) - 9);
    for (const char32_t sign : content) add_character(message, sign);
    return std::min(content.size() + 12, text.size());
  }
  const std::size_t end = text.find_first_of(U"<>", 1);
  if (end == text.npos || text[end] == '<' || end == 1) return 0;
  if (text[1] == '?' || text[1] == '!') return end + 1;
  const bool closing = text[1] == '/', empty = !closing && text[end - 1] == '/';
  const View inside = text.substr(1 + closing, end - 1 - closing - empty);
  const View name = inside.substr(0, inside.find_first_of(kSpaces)), attributes = inside.substr(name.size());
  const auto in_name = [](char32_t c) {
    return unicode::is_letter(c) || View(U"0123456789:-_").find(c) != View::npos;
  };
  if (name.empty() || !unicode::is_letter(name[0]) || !std::all_of(name.begin(), name.end(), in_name))
    return 0;
  if (attributes.find_first_not_of(kSpaces) != View::npos && attributes.find('=') == View::npos) return 0;
  if (name == U"mark") {
    if (!mark_name(attributes).empty()) message.push_back({Piece::kMark, mark_name(attributes)});
  } else if (name != U"speak") {
    const auto kind = closing ? Piece::kClosing : empty || name == U"break" ? Piece::kEmpty : Piece::kOpening;
    message.push_back({kind, std::u32string(name), std::u32string(attributes)});
  }
  return end + 1;
}

void add_name(Message& message, std::u32string name) {
  if (name == U" ") name = U"space";
  if (name == U"prior") name = U"page up";
  if (name == U"next") name = U"page down";
  if (name.size() > 3 && name.rfind(U"kp-", 0) == 0) {
    add_words(message, U"keypad");
    name.erase(0, 3);
  }
  const bool function_key = name.size() > 1 && name[0] == 'f' && unicode::is_decimal(name[1]);
  if (name.size() == 1 || function_key) {
    message.push_back({Piece::kCharacter, name.substr(0, 1)});
    name.erase(0, 1);
  }
  std::replace(name.begin(), name.end(), U'-', U' ');
  add_words(message, name);
}

}  // namespace

Message message_of_markup(const std::string& ssml) {
  const std::u32string text = unicode::decode(ssml);
  Message message;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t tag = text[at] == '<' ? take_tag(message, View(text).substr(at)) : 0;
    if (tag)
      at += tag;
    else
      add_character(message, next_character(text, at));
  }
  return message;
}

Message message_of_character(const std::string& character) {
  Message message;
  add_name(message, unicode::nfc(unicode::decode(character)));
  return message;
}

Message message_of_key(const std::string& key) {
  Message message;
  std::u32string names = unicode::nfc(unicode::decode(key));
  if (!names.empty() && names.back() == '_') names.replace(names.size() - 1, 1, U"underscore");
  for (const View name : split_at<char32_t>(names, '_')) add_name(message, std::u32string(name));
  return message;
}

}  // namespace spssx::apps
