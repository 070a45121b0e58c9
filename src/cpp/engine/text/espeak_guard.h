// Keeps from espeak-ng the texts that overrun its fixed buffers. tests/fuzz/fuzz_espeak.py looks for more.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spssx {

// To be read one after another. A phrase of ordinary prose stays as it is.
std::vector<std::string> safe_pieces(std::string_view text, std::string_view language);

}  // namespace spssx
