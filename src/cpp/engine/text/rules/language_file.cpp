#include "engine/text/rules/language_file.h"

#include <algorithm>

#include "engine/text/unicode.h"

namespace spssx {

namespace reading {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) text.remove_prefix(1);
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) text.remove_suffix(1);
  return text;
}

std::string_view take(std::string_view& text, std::string_view separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), part.size() + separator.size()));
  return part;
}

std::string_view take_tag(std::string_view& text) {
  const std::size_t start = text.rfind(' ') + 1;
  if (text.size() < start + 2 || text[start] != '@') return {};
  const std::string_view tag = text.substr(start + 1);
  text = trimmed(text.substr(0, start));
  return tag;
}

std::optional<std::uint64_t> number_of(std::string_view digits) {
  if (digits.empty() || digits.size() > 18) return std::nullopt;
  std::uint64_t number = 0;
  for (const char digit : digits) {
    if (digit < '0' || digit > '9') return std::nullopt;
    number = 10 * number + std::uint64_t(digit - '0');
  }
  return number;
}

}  // namespace reading

using namespace reading;

namespace {

constexpr std::size_t kLongestLine = 2000, kMostRules = 5000;

std::string cited(std::string_view text) {
  return "'" + unicode::encode(unicode::decode(text).substr(0, 40)) + "'";
}

}  // namespace

void LanguageFile::refuse(const std::string& fault) const {
  throw Error(where_ + ", line " + std::to_string(line_) + ": " + fault + ".");
}

void LanguageFile::read(std::string_view text) {
  while (!text.empty()) {
    ++line_;
    const std::string_view line = trimmed(take(text, "\n"));
    if (line.empty() || (line[0] == '#' && line.substr(0, 4) != "# = ")) continue;
    if (line.size() > kLongestLine) refuse("the line is longer than 2,000 bytes; split it");
    std::size_t equals = line.find(" = ");
    if (equals == line.npos && line.size() > 2 && line.substr(line.size() - 2) == " =")
      equals = line.size() - 2;
    if (equals == line.npos && line.back() == ':' && read_heading(line.substr(0, line.size() - 1))) continue;
    std::string_view key = trimmed(line.substr(0, equals));
    const std::string_view value = equals == line.npos ? "" : trimmed(line.substr(equals + 2));
    if (kind_ == kNothing) {
      refuse("start with a heading: 'rules:', 'list NAME:', 'numbers NAME:' or 'settings:'");
    } else if (kind_ == kNumbers) {
      read_number(key, value);
    } else if (kind_ == kRules) {
      Rule rule;
      rule.output = value;
      rule.tag = take_tag(rule.output);
      rule.keeps = equals == line.npos;
      read_pattern(key, rule);
      check_output(rule);
      if (rules_.sections[section_].rules.size() == kMostRules)
        refuse("there are over 5,000 rules; use lists");
      rules_.sections[section_].rules.push_back(rule);
    } else {
      while (!key.empty()) {
        const std::string_view one = trimmed(take(key, ", "));
        if (!one.empty()) rules_.entries_.push_back({one, value, section_, 0, 0, kind_ == kExactList});
      }
    }
  }
}

bool LanguageFile::read_heading(std::string_view line) {
  std::string_view name = trimmed(line), word = take(name, " ");
  const bool exact = word == "exact" && take(name, " ") == "list";
  const Kind kind = exact                                  ? kExactList
                    : word == "list" || word == "settings" ? kList
                    : word == "numbers"                    ? kNumbers
                    : word == "rules"                      ? kRules
                                                           : kNothing;
  if (kind == kNothing) return false;
  name = word == "settings" ? word : trimmed(name);
  if ((name.empty() && kind != kRules) || name.find(' ') != name.npos)
    refuse("a heading needs a name of one word");
  kind_ = kind;
  section_ = rules_.section(name);
  if (section_ < kBuiltIns) refuse(cited(name) + " is built in; choose another name");
  if (rules_.sections.size() > kMostNames) refuse("there are over 1,000 names");
  rules_.sections[section_].is_list |= kind == kList || kind == kExactList;
  return true;
}

void LanguageFile::read_number(std::string_view key, std::string_view text) {
  Section& section = rules_.sections[section_];
  if (section.endings.size() + section.numbers.size() > kMostRules) refuse("there are over 5,000 rules");
  if (key[0] == '*') return section.endings.push_back({key.substr(1), text});
  const std::optional<std::uint64_t> from = number_of(take(key, "/"));
  std::uint64_t divisor = 1;
  while (from && divisor <= *from / 10) divisor *= 10;
  if (!key.empty()) divisor = number_of(key).value_or(0);
  if (!from || !divisor) refuse("write a number, ' = ' and its words, as in '20 = twenty[ >>]'");
  for (std::size_t at = 0; (at = text.find_first_of("<>={[", at)) != text.npos; ++at) {
    const char sign = text[at], closing = sign == '{' ? '}' : sign == '[' ? ']' : sign;
    const std::size_t end = text.find(closing, at + 1);
    if (end == text.npos) refuse(std::string("'") + sign + "' needs a '" + closing + "' after it");
    if (sign == closing && end > at + 1) uses_.push_back({text.substr(at + 1, end - at - 1), line_, true});
    if (sign != '[') at = end;
  }
  const auto before = [](const NumberRule& rule, std::uint64_t number) { return rule.from < number; };
  const auto place = std::lower_bound(section.numbers.begin(), section.numbers.end(), *from, before);
  if (place == section.numbers.end() || place->from != *from)
    section.numbers.insert(place, {*from, divisor, text});
}

void LanguageFile::check_output(const Rule& rule) {
  for (std::string_view rest = rule.output; rest.find('{') != rest.npos;) {
    take(rest, "{");
    if (rest.find('}') == rest.npos) refuse("a '{' after the '=' is never closed");
    std::string_view inside = take(rest, "}");
    const auto check_capture = [&](std::string_view word) {
      if (number_of(word).value_or(0) - 1 >= rule.captures) {
        refuse(cited(word) + " is not the number of a {part} of the pattern, which has " +
               std::to_string(rule.captures));
      }
    };
    if (const std::string_view first = take(inside, " "); first.find('|') == first.npos) check_capture(first);
    while (!inside.empty()) {
      const std::string_view word = take(inside, " ");
      if (word == "for" || word == "like") {
        check_capture(take(inside, " "));
      } else if (word == "in" || word == "by") {
        uses_.push_back({take(inside, " "), line_, false});
      } else if (word == "form") {
        if (!number_of(take(inside, " "))) refuse("'form' needs a number after it");
      } else if (word != "digits" && word != "letters" && word != "small" && word != "stem") {
        uses_.push_back({word, line_, true});
      }
    }
  }
}

void LanguageFile::check_names() {
  for (const Use& use : uses_) {
    const Section& section = rules_.sections[rules_.find(use.name)];
    line_ = use.line;
    if (use.numbers ? section.numbers.empty() : !section.is_list && section.rules.empty()) {
      refuse(cited(use.name) + " is not defined; add a heading '" + (use.numbers ? "numbers" : "list") +
             " NAME:' with that name");
    }
  }
}

}  // namespace spssx
