#include "apps/reader/message.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using View = std::u32string_view;

constexpr std::size_t kLongestWord = 200, kLongestTag = 4000, kLongestEntity = 12, kMostScopes = 64;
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

// XML can hold none of these.
bool is_forbidden(char32_t sign) {
  return (sign < ' ' && sign != '\n') || sign == 0xFFFE || sign == 0xFFFF ||
         (sign >= 0xD800 && sign < 0xE000);
}

void add_words(Message& message, View words) {
  for (const char32_t sign : words) add_text(message, sign);
  add_text(message, ' ');
}

// Empty if the tag has no such attribute.
std::u32string attribute(View attributes, View name) {
  std::u32string value;
  const std::size_t quote = attributes.find_first_of(U"\"'", attributes.find(name));
  if (quote == attributes.npos) return value;
  for (std::size_t at = quote + 1; at < attributes.size() && attributes[at] != attributes[quote];) {
    const char32_t sign = next_character(attributes, at);
    value += sign < ' ' ? ' ' : sign;  // a line's end would start another event
  }
  return value;
}

bool asks_for_spelling(View element, View attributes) {
  constexpr View kKinds = U" characters character spell-out letters verbatim tts:char ";
  return element == U"say-as" &&
         kKinds.find(U" " + attribute(attributes, U"interpret-as") + U" ") != View::npos;
}

class MarkupReader {
 public:
  Message read(View text) {
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t tag = text[at] == '<' ? take_tag(text.substr(at)) : 0;
      if (tag)
        at += tag;
      else
        add(next_character(text, at));
    }
    return std::move(message_);
  }

 private:
  // The reader follows languages and spelling itself, and does not leave them to the engine.
  struct Scope {
    std::u32string element, language;
    bool spelling = false;
    std::size_t start = 0;  // the number of its first piece
  };

  void add(char32_t sign) {
    if (scopes_.back().spelling)
      add_character(message_, sign);
    else
      add_text(message_, sign);
  }

  // The length of the tag that `text` starts with, or 0 if its "<" is only a sign.
  std::size_t take_tag(View text) {
    text = text.substr(0, kLongestTag);
    if (const std::size_t end = text.substr(0, 4) == U"<!--" ? text.find(U"-->") : text.npos;
        end != text.npos)
      return end + 3;
    if (text.substr(0, 9) == U"<![CDATA[") {
      const View content = text.substr(9, std::min(text.find(U"]]>"), text.size()) - 9);
      for (const char32_t sign : content) add(sign);
      return std::min(content.size() + 12, text.size());
    }
    const std::size_t end = text.find_first_of(U"<>", 1);
    if (end == text.npos || text[end] == '<' || end == 1) return 0;
    if (text[1] == '?' || text[1] == '!') return end + 1;
    const bool closing = text[1] == '/', empty = !closing && text[end - 1] == '/';
    const View inside = text.substr(1 + closing, end - 1 - closing - empty);
    const View name = inside.substr(0, inside.find_first_of(kSpaces)),
               attributes = inside.substr(name.size());
    const auto in_name = [](char32_t c) {
      return unicode::is_letter(c) || View(U"0123456789:-_").find(c) != View::npos;
    };
    if (name.empty() || !unicode::is_letter(name[0]) || !std::all_of(name.begin(), name.end(), in_name))
      return 0;
    if (attributes.find_first_not_of(kSpaces) != View::npos && attributes.find('=') == View::npos) return 0;
    if (name == U"mark") {
      const std::u32string mark = attribute(attributes, U"name");
      if (!mark.empty()) message_.push_back({Piece::kMark, mark});
    } else if (closing) {
      close(name);
    } else if (!empty && name != U"break") {
      open(name, attributes);
    } else if (name != U"speak") {
      message_.push_back({Piece::kEmpty, std::u32string(name), std::u32string(attributes)});
    }
    return end + 1;
  }

  void open(View name, View attributes) {
    Scope scope = scopes_.back();
    scope.element = name;
    const bool spells = asks_for_spelling(name, attributes);
    if (!spells && name != U"speak")
      message_.push_back({Piece::kOpening, std::u32string(name), std::u32string(attributes)});
    if (const std::u32string language = attribute(attributes, U"xml:lang"); !language.empty()) {
      scope.language = language;
      message_.push_back({Piece::kLanguage, language});
    }
    if (spells) add_text(message_, ' ');
    scope.spelling |= spells;
    scope.start = message_.size();
    if (scopes_.size() < kMostScopes) scopes_.push_back(std::move(scope));
  }

  void close(View name) {
    std::size_t depth = scopes_.size() - 1;
    while (depth && scopes_[depth].element != name) --depth;
    const Scope inner = scopes_.back();
    if (depth) scopes_.resize(depth);
    if (inner.spelling && !scopes_.back().spelling) name_lone_space(inner.start);
    if (name != U"speak") message_.push_back({Piece::kClosing, std::u32string(name)});
    if (inner.language != scopes_.back().language)
      message_.push_back({Piece::kLanguage, scopes_.back().language});
  }

  // Among other characters a space only parts them, but alone it has a name.
  void name_lone_space(std::size_t start) {
    constexpr char32_t kSymbolForSpace = 0x2420;
    if (message_.size() == start + 1 && message_[start].kind == Piece::kText)
      message_[start] = {Piece::kCharacter, {kSymbolForSpace}};
  }

  Message message_;
  std::vector<Scope> scopes_ = std::vector<Scope>(1);
};

void add_name(Message& message, std::u32string name) {
  if (name == U" ") name = U"space";
  if (name == U"prior") name = U"page up";
  if (name == U"next") name = U"page down";
  if (name.size() > 3 && name.rfind(U"kp-", 0) == 0) {
    add_words(message, U"keypad");
    name.erase(0, 3);
  }
  const bool function_key = name.size() > 1 && name[0] == 'f' && unicode::is_decimal(name[1]);
  const auto is_combining = [](char32_t sign) { return unicode::major_category(sign) == 'M'; };
  if (!name.empty() && std::all_of(name.begin() + 1, name.end(), is_combining)) {
    message.push_back({Piece::kCharacter, std::exchange(name, {})});
  } else if (function_key) {
    add_character(message, name[0]);
    name.erase(0, 1);
  }
  std::replace(name.begin(), name.end(), U'-', U' ');
  add_words(message, name);
}

}  // namespace

void add_text(Message& message, char32_t sign, std::size_t origin) {
  if (is_forbidden(sign)) sign = ' ';
  if (!message.empty() && message.back().kind == Piece::kText) {
    std::u32string& word = message.back().text;
    if (!unicode::is_space(word.back()) && word.size() < kLongestWord) return word.push_back(sign);
    if (!unicode::is_space(word.back())) word += ' ';
  }
  message.push_back({Piece::kText, {sign}, {}, origin});
}

void add_character(Message& message, char32_t sign, std::size_t origin) {
  constexpr std::size_t kMostMarks = 4;
  if (is_forbidden(sign) || unicode::is_space(sign)) return add_text(message, ' ', origin);
  const bool combines = unicode::major_category(sign) == 'M' && !message.empty() &&
                        message.back().kind == Piece::kCharacter && message.back().text.size() <= kMostMarks;
  if (combines)
    message.back().text += sign;
  else
    message.push_back({Piece::kCharacter, {sign}, {}, origin});
}

bool is_literal(View element) { return element == U"say-as" || element == U"sub" || element == U"phoneme"; }

Message message_of_markup(const std::string& ssml) { return MarkupReader().read(unicode::decode(ssml)); }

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
