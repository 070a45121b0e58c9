// Phones' names in labels: IPA spelt in ASCII letters and digits, so that any HTS engine can carry them.
//
// A lowercase letter stands for itself, a capital opens a two-character code, and `Q` opens five hexadecimal
// digits. Voices store these names, so a code never changes.
#pragma once

#include <string>
#include <string_view>

namespace spssx {

std::string name_of(std::u32string_view ipa);
// What is no code stays as it is.
std::u32string ipa_of(std::string_view name);

}  // namespace spssx
