// Reads one language file into a language's rules.
#pragma once

#include "engine/text/rules/language.h"

namespace spssx {

class LanguageFile {
 public:
  LanguageFile(LanguageRules& rules, std::string where) : rules_(rules), where_(std::move(where)) {}

  // `text` outlives the rules.
  void read(std::string_view text);
  // Once all files are read: that each name that this one uses stands for something.
  void check_names();

 private:
  static constexpr std::size_t kMostNames = 1000;

  enum Kind { kNothing, kList, kExactList, kNumbers, kRules };

  struct Use {
    std::string_view name;
    Index line;
    bool numbers;
  };

  [[noreturn]] void refuse(const std::string& fault) const;
  bool read_heading(std::string_view line);
  void read_number(std::string_view key, std::string_view text);
  void read_pattern(std::string_view pattern, reading::Rule& rule);
  reading::Step read_braces(std::string_view inside, reading::Rule& rule, bool leading);
  void check_output(const reading::Rule& rule);

  LanguageRules& rules_;
  std::string where_;
  Index line_ = 0;
  Kind kind_ = kNothing;
  std::uint32_t section_ = 0;
  std::vector<Use> uses_;
};

}  // namespace spssx
