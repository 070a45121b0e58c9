#include "engine/labels/label.h"

#include <algorithm>
#include <iterator>

namespace spssx {

namespace {

constexpr std::string_view kPauses[]{"pau", "sil", "sp", "ssil", "silb", "sile", "h#", "brth", "<sil>", "#"};

}  // namespace

std::string_view phone_of(std::string_view context) {
  const std::size_t dash = context.find_first_of("-/");
  if (dash != context.npos && context[dash] == '-' && dash + 1 < context.size())
    context.remove_prefix(dash + 1);
  return context.substr(0, context.find_first_of("+/", 1));
}

Span<const std::string_view> pause_names() { return {kPauses, Index(std::size(kPauses))}; }

bool is_pause(std::string_view phone) {
  const auto same = [](char given, char lower) {
    return given == lower || (given >= 'A' && given <= 'Z' && given - 'A' + 'a' == lower);
  };
  return std::any_of(std::begin(kPauses), std::end(kPauses), [&](std::string_view pause) {
    return std::equal(phone.begin(), phone.end(), pause.begin(), pause.end(), same);
  });
}

}  // namespace spssx
