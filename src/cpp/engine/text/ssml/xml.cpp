#include "engine/text/ssml/xml.h"

#include <algorithm>

#include "engine/error.h"
#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kLongestTag = 4000, kLongestEntity = 12, kMostAttributes = 32;
constexpr char kBareAmpersand[] = "'&' starts no entity; write '&amp;' for the sign";

bool in_name(char32_t sign) { return is_alphanumeric(sign) || among(sign, U"-_:."); }

}  // namespace

std::string excerpt(std::string_view text) {
  std::u32string signs = unicode::decode(text.substr(0, 200));
  std::replace_if(signs.begin(), signs.end(), is_gap, ' ');
  return signs.size() > 40 ? unicode::encode(signs.substr(0, 40)) + "..." : unicode::encode(signs);
}

const std::string* Tag::find(std::string_view attribute) const {
  for (const auto& [key, value] : attributes) {
    if (key == attribute) return &value;
  }
  return nullptr;
}

std::string Xml::place() const {
  return "line " + std::to_string(start_line_) + ", column " + std::to_string(start_column_);
}

void Xml::refuse(const std::string& fault) const {
  throw Error(where_ + " has malformed SSML at " + place() + ": " + fault + ".");
}

char32_t Xml::entity(std::u32string_view name) const {
  constexpr std::u32string_view kNames[] = {U"amp", U"lt", U"gt", U"quot", U"apos"};
  for (std::size_t i = 0; i < std::size(kNames); ++i) {
    if (name == kNames[i]) return U"&<>\"'"[i];
  }
  const std::string shown = "'&" + excerpt(unicode::encode(name)) + ";'";
  if (name.empty() || name[0] != '#')
    refuse(shown + " is not one of XML's five entities; write the character itself");
  const std::u32string_view digits = name.substr(1, 1) == U"x" ? U"0123456789abcdef" : U"0123456789";
  std::size_t code = 0;
  for (const char32_t sign : unicode::lower(name.substr(digits.size() == 16 ? 2 : 1))) {
    code = among(sign, digits) && code < 0x110000 ? code * digits.size() + digits.find(sign) : 0x110000;
  }
  if (!code || code >= 0x110000 || (code >= 0xD800 && code < 0xE000)) refuse(shown + " is no character");
  return char32_t(code);
}

std::string Xml::unescaped(std::u32string_view value) const {
  std::u32string signs;
  for (std::size_t at = 0; at < value.size(); ++at) {
    const std::size_t end = value[at] == '&' ? value.find(';', at) : at;
    if (end - at > kLongestEntity) refuse(kBareAmpersand);
    signs += end > at ? entity(value.substr(at + 1, end - at - 1)) : is_gap(value[at]) ? U' ' : value[at];
    at = end;
  }
  return unicode::encode(signs);
}

void Xml::read_tag(std::u32string_view inside) {
  Tag& read = tag.emplace();
  read.opens = inside[0] != '/';
  read.closes = !read.opens || inside.back() == '/';
  inside = inside.substr(!read.opens, inside.size() - read.closes);
  const auto take_name = [&] {
    std::size_t size = 0;
    while (size < inside.size() && in_name(inside[size])) ++size;
    const std::string name = unicode::encode(inside.substr(0, size));
    while (size < inside.size() && is_gap(inside[size])) ++size;
    inside.remove_prefix(size);
    return name;
  };
  if ((read.name = take_name()).empty()) refuse("a tag has no name");
  while (!inside.empty()) {
    const std::string name = take_name(), shown = "<" + excerpt(read.name) + ">";
    const bool assigned = read.opens && !name.empty() && inside.substr(0, 1) == U"=";
    if (assigned) inside.remove_prefix(1);
    const bool in_quotes = assigned && take_name().empty() && !inside.empty() && among(inside[0], U"\"'");
    const std::size_t end = in_quotes ? inside.find(inside[0], 1) : inside.npos;
    if (end == inside.npos) refuse("write each attribute of " + shown + " as name=\"value\"");
    if (read.find(name)) refuse(shown + " has '" + excerpt(name) + "' twice");
    if (read.attributes.size() == kMostAttributes) refuse(shown + " has more than 32 attributes");
    read.attributes.emplace_back(name, unescaped(inside.substr(1, end - 1)));
    for (inside.remove_prefix(end + 1); !inside.empty() && is_gap(inside[0]);) inside.remove_prefix(1);
  }
}

void Xml::take_markup(char32_t sign) {
  if (held_.empty() && !unicode::is_letter(sign) && !among(sign, U"/!?_")) {
    refuse("'<' starts no tag; write '&lt;' for the sign");
  }
  if (sign == '>' && !quote_) {
    if (held_[0] != '!') read_tag(held_);
    if (held_[0] == '!' && held_.substr(0, 8) != U"!DOCTYPE") refuse("declarations are not allowed");
    state_ = kText;
    return;
  }
  if (sign == '<' && !quote_) refuse("a tag is not closed with '>'");
  if (sign == '[' && !quote_ && held_.substr(0, 8) == U"!DOCTYPE")
    refuse("entities may not be declared; remove the DOCTYPE");
  if (among(sign, U"\"'") && (!quote_ || quote_ == sign)) quote_ ^= sign;
  if ((held_ += sign).size() > kLongestTag)
    refuse("a tag is longer than 4,000 characters, or lacks a closing quote");
  state_ = held_ == U"!--" ? kComment : held_ == U"?" ? kInstruction : held_ == U"![CDATA[" ? kData : kMarkup;
  if (state_ != kMarkup) held_.clear();
}

void Xml::write(char32_t sign, Index position) {
  text.clear();
  tag.reset();
  ++column_;
  if (state_ == kText) {
    start = position, start_line_ = line_, start_column_ = column_;
    held_.clear();
    state_ = sign == '<' ? kMarkup : sign == '&' ? kEntity : kText;
    if (state_ == kText) text = sign;
  } else if (state_ == kEntity) {
    if (sign == ';') text = entity(held_), state_ = kText;
    if (sign != ';' && ((held_ += sign).size() > kLongestEntity || !(in_name(sign) || sign == '#')))
      refuse(kBareAmpersand);
  } else if (state_ == kMarkup) {
    take_markup(sign);
  } else {
    const std::u32string_view closing = state_ == kComment ? U"-->" : state_ == kData ? U"]]>" : U"?>";
    held_ += sign;
    start = position + 1 - Index(held_.size());
    for (; closing.substr(0, held_.size()) != held_; held_.erase(0, 1)) {
      if (state_ == kData) text += held_[0];
    }
    if (held_ == closing) state_ = kText;
  }
  if (sign == '\n') ++line_, column_ = 0;
}

void Xml::end() const {
  if (state_ != kText)
    refuse(state_ == kEntity ? kBareAmpersand : "the text ends inside this markup; close it");
}

}  // namespace spssx::reading
