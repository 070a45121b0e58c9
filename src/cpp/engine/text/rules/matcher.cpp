#include "engine/text/rules/matcher.h"

#include <utility>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

constexpr int kDeepest = 100;  // choices and rules within one another
constexpr std::size_t kMostSkipped = 14, kLongestBefore = 4;

}  // namespace

bool Matcher::has(Spacing spacing, std::size_t place) {
  return spacing == kAny || atoms.touches(place) == (spacing == kTouching);
}

// Between a letter and a digit, or at a sign within a number such as 3.5 or 6:30.
bool Matcher::is_inside_word(std::size_t place) {
  if (place <= floor_) return false;
  const auto digits = [&](std::size_t i) { return i >= floor_ && atoms[i].kind == Atom::kDigits; };
  const auto joins = [&](std::size_t i) {
    return i > floor_ && digits(i - 1) && atoms.touches(i) && atoms[i].length == 1 &&
           std::u32string_view(U".,:").find(atoms[i].sign) != kNo && atoms.touches(i + 1) && digits(i + 1);
  };
  if (digits(place - 1) && limit_ == kNo && whole_end(place - 1) + 1 > place + 1) return true;
  if (!atoms.touches(place)) return false;
  const auto runs_on = [&](std::size_t i) {
    return atoms[i].is_alphanumeric() && !is_unspaced(atoms[i].sign);
  };
  return (runs_on(place - 1) && runs_on(place)) || joins(place) || joins(place - 1);
}

std::size_t Matcher::match_text(std::string_view text, std::size_t place, bool exact) {
  for (Spacing spacing = kAny; !text.empty(); ++place) {
    if (!has(spacing, place)) return kNo;
    const Atom& atom = at(place);
    const std::string_view part = text.substr(0, atom.text.size());
    const auto in_capitals = [&] {
      return unicode::encode(unicode::upper(unicode::decode(part))) == atom.text;
    };
    if (!atom.is_text() || atom.numeral ||
        (part != atom.text && (exact || (part != atom.small && !(atom.capitals && in_capitals()))))) {
      return kNo;
    }
    text.remove_prefix(part.size());
    spacing = text.empty() || text[0] != ' ' ? kTouching : atom.sign == '.' ? kAny : kSpaced;
    text = trimmed(text);
  }
  return place;
}

std::size_t Matcher::match_name(std::uint32_t name, std::size_t place, const Entry** entry, Match* found) {
  if (name < kBuiltIns) return match_built_in(name, place);
  const Section& section = language.sections[name];
  const Atom& atom = at(place);
  if (atom.is_text() && (section.starts & atom.traits).none()) return kNo;
  std::size_t longest = 0;
  if (section.is_list && atom.is_text()) {
    for (auto i = language.first_entry(language.hash_of(atom.text)); i && --budget_ > 0;
         i = language.entry(i).next) {
      const Entry& other = language.entry(i);
      const std::size_t end = other.list == name ? match_text(other.key, place, other.exact) : kNo;
      if (end == kNo || end <= longest) continue;
      longest = end;
      if (entry) *entry = &other;
    }
  }
  if (longest || section.rules.empty()) return longest ? longest : kNo;
  Match own;
  for (const Rule& rule : section.rules) {
    if (match(rule, place, false, found ? *found : own)) return (found ? *found : own).end;
    if (--budget_ < 0) break;
  }
  return kNo;
}

bool Matcher::is_in(std::string_view list, std::size_t place) {
  const std::uint32_t name = language.find(list);
  return name && match_name(name, place) != kNo;
}

void Matcher::recall(const Capture& capture, const Entry*& entry, Match& found) {
  entry = nullptr, found.rule = nullptr;
  if (capture.step->kind != Step::kName) return;
  const std::size_t limit = std::exchange(limit_, capture.limit);
  if (match_name(capture.step->name, capture.start, &entry, &found) == kNo || entry) found.rule = nullptr;
  limit_ = limit;
}

std::size_t Matcher::match_step(const Step& step, std::size_t place) {
  if (step.kind == Step::kText) return match_text(step.text, place, false);
  if (step.kind != Step::kRange && step.kind != Step::kEnding) return match_name(step.name, place);
  const Atom& atom = at(place);
  const std::string_view text = atom.small;
  if (step.kind == Step::kEnding) {
    const bool longer = atom.kind == Atom::kWord && text.size() > step.text.size();
    return longer && text.substr(text.size() - step.text.size()) == step.text ? place + 1 : kNo;
  }
  if (atom.kind != Atom::kDigits || (step.name ? text.size() != step.name : text.size() > step.text.size()))
    return kNo;
  const std::uint64_t number = number_of(text).value_or(0);
  return number >= step.least && number <= step.most ? place + 1 : kNo;
}

bool Matcher::run(std::uint32_t number, std::size_t place, Spacing spacing, bool apart, Match& found) {
  const auto branch = [&](std::uint32_t from, std::size_t start) {
    const bool fits = ++depth_ < kDeepest && run(from, start, spacing, apart, found);
    return --depth_, fits;
  };
  for (; --budget_ > 0; ++number) {
    switch (const Step& step = language.steps[number]; step.kind) {
      case Step::kSpace:
      case Step::kMaybeSpace:
        spacing = step.kind == Step::kSpace ? kSpaced : kAny;
        break;
      case Step::kEither:
        if (branch(number + 1, place)) return true;
        [[fallthrough]];
      case Step::kJump:
        number = step.name - 1;
        break;
      case Step::kFocus:
        return place == found.start && has(spacing, place);
      case Step::kFocusEnd:
        found.end = place;
        break;
      case Step::kDone:
        return !apart || place > found.end || !is_inside_word(place);
      case Step::kSkip:
        spacing = kAny;
        for (std::size_t end = place; end <= place + kMostSkipped; ++end) {
          // The space that follows in the pattern is optional here, since a comma may be skipped too.
          if (branch(number + 1 + (language.steps[number + 1].kind == Step::kSpace), end)) return true;
          if (!at(end).is_text() || unicode::break_strength(at(end).sign) >= int(Mark::kColon)) break;
        }
        return false;
      case Step::kNot:
        if (has(spacing, place) && match_step(step, place) != kNo) return false;
        break;
      case Step::kNotBefore: {
        const Step::Kind next = language.steps[number + 1].kind;
        const Spacing wanted = next == Step::kSpace ? kSpaced : next == Step::kMaybeSpace ? kAny : kTouching;
        const std::size_t limit = std::exchange(limit_, place);
        bool seen = false;
        for (std::size_t back = 1; back <= kLongestBefore && back <= place && !seen; ++back) {
          seen = has(wanted, place) && match_step(step, place - back) == place;
        }
        limit_ = limit;
        if (seen) return false;
        number += wanted != kTouching;
        break;
      }
      default: {
        const bool empty = step.kind == Step::kName && (step.name == kStart || step.name == kEnd);
        if (!empty && language.sections[step.kind == Step::kName ? step.name : 0].rules.empty() &&
            !has(spacing, place)) {
          return false;
        }
        const std::size_t end = match_step(step, place);
        if (end == kNo || (end > place && !has(spacing, place))) return false;
        if (end > place) spacing = kTouching;
        if (!step.capture) {
          place = end;
          break;
        }
        found.captures[step.capture] = {&step, place, end, limit_};
        if (branch(number + 1, end)) return true;
        found.captures[step.capture] = {};
        return false;
      }
    }
  }
  return false;
}

bool Matcher::match(const Rule& rule, std::size_t place, bool apart, Match& found) {
  if ((at(place).is_text() && (rule.starts & at(place).traits).none()) || depth_ >= kDeepest) return false;
  for (Capture& capture : found.captures) capture.step = nullptr;
  found.rule = &rule, found.start = place;
  depth_ += 4;
  // What comes before is at hand, so it is tried first: what follows may have to be waited for.
  bool fits = rule.first == rule.focus && !(apart && is_inside_word(place));
  if (rule.first != rule.focus) {
    const std::size_t limit = std::exchange(limit_, std::min(place, limit_));
    std::size_t start = place;
    while (place - start < rule.reach && at(start - 1).is_text()) --start;
    // The longest wins, so that a count is 21.1 and not 1.
    for (; start <= place && !fits; ++start) fits = run(rule.first, start, kAny, false, found);
    limit_ = limit;
    fits = fits && !(apart && start > place && is_inside_word(place));
  }
  fits = fits && run(rule.focus + 1, place, kAny, apart, found);
  depth_ -= 4;
  return fits;
}

}  // namespace spssx::reading
