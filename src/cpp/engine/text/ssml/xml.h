// As much of XML as SSML needs, one character at a time. No entity is declared, and nothing is fetched.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "view.h"

namespace spssx::reading {

struct Tag {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes;
  bool opens = false, closes = false;

  const std::string* find(std::string_view attribute) const;
};

class Xml {
 public:
  explicit Xml(std::string where) : where_(std::move(where)) {}

  // What the last character completed: text, a tag or nothing.
  std::u32string text;
  std::optional<Tag> tag;
  Index start = 0;  // of that, in code points

  void write(char32_t sign, Index position);
  void end() const;
  // Names the place of the last tag or text.
  [[noreturn]] void refuse(const std::string& fault) const;
  std::string place() const;

 private:
  enum State { kText, kEntity, kMarkup, kComment, kInstruction, kData };

  void take_markup(char32_t sign);
  void read_tag(std::u32string_view inside);
  char32_t entity(std::u32string_view name) const;
  std::string unescaped(std::u32string_view value) const;

  std::string where_;
  State state_ = kText;
  std::u32string held_;
  char32_t quote_ = 0;
  Index line_ = 1, column_ = 0, start_line_ = 1, start_column_ = 1;
};

// A little of the user's text, for a message.
std::string excerpt(std::string_view text);

}  // namespace spssx::reading
