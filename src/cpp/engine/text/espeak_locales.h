// From a language as people write it, such as fr-ca or zh-hant-hk, to espeak-ng's codes.
#pragma once

#include <string>
#include <vector>

namespace spssx {

// `locale` is in lower case, with hyphens. The first code is the locale itself, under espeak-ng's name for
// it; the rest are ever less exact, and not all of them exist.
std::vector<std::string> nearest_languages(const std::string& locale);

}  // namespace spssx
