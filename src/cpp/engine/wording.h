// Numbers in messages, whatever the host's locale.
#pragma once

#include <locale>
#include <sstream>
#include <string>

#include "view.h"

namespace spssx {

// 20000 is "20,000".
inline std::string grouped(Index count) {
  std::string text = std::to_string(count);
  for (Index at = Index(text.size()) - 3; at > (count < 0); at -= 3) text.insert(std::size_t(at), ",");
  return text;
}

// As printf's %g writes it.
inline std::string brief(double value, int digits = 6) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << value;
  return text.str();
}

}  // namespace spssx
