// From the text of a rule's pattern to the steps that match it.
#include <algorithm>
#include <utility>

#include "engine/text/rules/language_file.h"

namespace spssx {

using namespace reading;

namespace {

constexpr std::size_t kMostSteps = 200;
constexpr std::uint8_t kReach = 8, kReachWithSkip = 20;

Step step_of(Step::Kind kind, std::string_view text = {}) { return {kind, 0, 0, 0, 0, text}; }

}  // namespace

Step LanguageFile::read_braces(std::string_view inside, Rule& rule, bool leading) {
  if (inside == "...") return step_of(Step::kSkip);
  if (inside.empty() || inside == "!") refuse("'{}' needs a name in it");
  Step step = step_of(Step::kName);
  std::string_view most = inside, least = take(most, "-");
  if (inside[0] == '*') {
    step = step_of(Step::kEnding, inside.substr(1));
  } else if (number_of(least) && number_of(most)) {
    if (least.size() > 9 || most.size() > 9) refuse("a range ends at 999999999");
    const auto width = std::uint32_t(least.size() == most.size() ? least.size() : 0);
    step = {Step::kRange, 0, width, std::uint32_t(*number_of(least)), std::uint32_t(*number_of(most)), most};
  } else {
    if (inside[0] == '!') step.kind = leading ? Step::kNotBefore : Step::kNot, inside.remove_prefix(1);
    step.name = rules_.section(inside);
    if (rules_.sections.size() > kMostNames) refuse("there are over 1,000 names");
    if (step.name >= kBuiltIns) uses_.push_back({inside, line_, false});
    if (step.kind != Step::kName || step.name == kStart || step.name == kEnd) return step;
  }
  if (rule.captures == kMostCaptures) refuse("a pattern has at most 12 {parts}");
  step.capture = ++rule.captures;
  return step;
}

void LanguageFile::read_pattern(std::string_view pattern, Rule& rule) {
  std::vector<Step>& steps = rules_.steps;
  const auto here = [&] { return std::uint32_t(steps.size()); };
  const auto add = [&](Step::Kind kind) { return steps.push_back(step_of(kind)), here() - 1; };
  struct Group {
    std::uint32_t either, jumps;  // the last choice, and the last of the chained jumps to the end
  };
  std::vector<Group> groups;
  // The whole pattern is the focus until a bracket says otherwise.
  rule.first = rule.focus = add(Step::kFocus);
  int brackets = 0;
  bool leading = true, skips = false;
  for (std::size_t at = 0; at < pattern.size();) {
    const char sign = pattern[at++];
    if (sign == ' ' || sign == '~') {
      add(sign == ' ' ? Step::kSpace : Step::kMaybeSpace);
    } else if (sign == '[' || sign == ']') {
      if (!groups.empty() || brackets++ != (sign == ']'))
        refuse("a pattern has one '[...]', outside any '(...)'");
      if (sign == ']') add(Step::kFocusEnd);
      if (sign == ']' || at == 1) continue;
      steps[rule.first].kind = Step::kMaybeSpace;
      rule.focus = add(Step::kFocus);
      rule.reach = leading ? 0 : skips ? kReachWithSkip : kReach;
      leading = false;
    } else if (sign == '(') {
      groups.push_back({add(Step::kEither), 0});
    } else if (sign == '|' || sign == ')') {
      if (groups.empty())
        refuse(std::string("'") + sign + "' is outside '(...)'; for the sign, put '\\' before it");
      Group& group = groups.back();
      if (sign == '|') {
        const std::uint32_t jump = add(Step::kJump);
        steps[jump].name = group.jumps;
        steps[group.either].name = here();
        group = {add(Step::kEither), jump};
        continue;
      }
      steps[group.either] = {Step::kJump, 0, group.either + 1, 0, 0, {}};
      for (std::uint32_t jump = group.jumps; jump;) jump = std::exchange(steps[jump].name, here());
      groups.pop_back();
    } else if (sign == '{') {
      const std::size_t end = pattern.find('}', at);
      if (end == pattern.npos) refuse("a '{' is never closed; for the sign, write '\\{'");
      steps.push_back(read_braces(pattern.substr(at, end - at), rule, leading && !brackets));
      leading &= steps.back().kind == Step::kNotBefore;
      skips |= steps.back().kind == Step::kSkip;
      at = end + 1;
    } else {
      const std::size_t start = sign == '\\' && at < pattern.size() ? at++ : at - 1;
      at = std::min(pattern.find_first_of(" ~[](|){\\", at), pattern.size());
      steps.push_back(step_of(Step::kText, pattern.substr(start, at - start)));
      leading = false;
    }
  }
  if (!groups.empty() || brackets == 1) refuse("a bracket is never closed; for the sign, put '\\' before it");
  if (!brackets) add(Step::kFocusEnd);
  if (add(Step::kDone) - rule.first > kMostSteps) refuse("the pattern is too long; put its words in a list");
}

}  // namespace spssx
