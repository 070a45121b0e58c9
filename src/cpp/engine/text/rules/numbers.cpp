// Numbers in words, and the forms of words that agree with them.
#include <algorithm>

#include "engine/text/rules/language.h"

namespace spssx {

using namespace reading;

namespace {

constexpr std::size_t kLongestNumber = 1000;  // bytes

// `budget` stops rules that lead back to themselves.
bool spell(const LanguageRules& language, const Section& style, std::uint64_t number, int& budget,
           std::string& out) {
  const auto after = [](std::uint64_t value, const NumberRule& rule) { return value < rule.from; };
  const auto found = std::upper_bound(style.numbers.begin(), style.numbers.end(), number, after);
  if (found == style.numbers.begin() || found[-1].text.empty() || --budget < 0) return false;
  const std::string_view text = found[-1].text;
  const std::uint64_t times = number / found[-1].divisor, rest = number % found[-1].divisor;
  const std::size_t start = out.size();
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char sign = text[at];
    if (sign == '[' || sign == ']') {
      if (sign == '[' && !rest) at = std::min(text.find(']', at), text.size());
    } else if (sign == '<' || sign == '>' || sign == '=' || sign == '{') {
      const std::size_t end = std::min(text.find(sign == '{' ? '}' : sign, at + 1), text.size());
      const std::string_view inside = text.substr(at + 1, end - at - 1);
      const std::uint64_t part = sign == '<' ? times : sign == '>' ? rest : number;
      at = end;
      if (sign == '{') {
        out += form_of(inside, language.form_for(std::to_string(times)));
      } else if (!spell(language, inside.empty() ? style : language.sections[language.find(inside)], part,
                        budget, out)) {
        return false;
      }
    } else {
      out += sign;
    }
  }
  for (const Entry& ending : style.endings) {
    const std::size_t size = ending.key.size();
    if (size <= out.size() - start && std::string_view(out).substr(out.size() - size) == ending.key) {
      out.replace(out.size() - size, size, ending.value);
      break;
    }
  }
  return out.size() <= kLongestNumber;
}

}  // namespace

std::string_view form_of(std::string_view forms, std::size_t number) {
  std::string_view form = take(forms, "|");
  for (; number > 1 && !forms.empty(); --number) form = take(forms, "|");
  return trimmed(form);
}

std::optional<std::string> LanguageRules::number_words(std::string_view style, std::uint64_t number) const {
  std::string words;
  int budget = 100;
  if (!spell(*this, sections[find(style)], number, budget, words)) return std::nullopt;
  return words;
}

std::size_t LanguageRules::form_for(std::string_view count, std::string_view list) const {
  std::optional<std::string_view> form = look_up(list, count);
  for (std::size_t size = std::min<std::size_t>(count.size(), 6); !form && size; --size) {
    form = look_up(list, "*" + std::string(count.substr(count.size() - size)));
  }
  return std::size_t(number_of(form ? *form : look_up(list, "other").value_or("")).value_or(2));
}

}  // namespace spssx
