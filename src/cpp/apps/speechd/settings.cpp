#include "apps/speechd/settings.h"

#include <cmath>
#include <cstdlib>

namespace spssx::apps {

void Settings::set(const std::string& line) {
  const std::size_t sign = line.find('=');
  if (sign == line.npos) return;
  const std::string value = line.substr(sign + 1);
  values_[line.substr(0, sign)] = value == "NULL" ? "" : value;
}

std::string Settings::operator[](const std::string& name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? "" : found->second;
}

double Settings::share(const std::string& name, double otherwise) const {
  const std::string value = (*this)[name];
  return value.empty() ? otherwise
                       : double(std::clamp(std::strtol(value.c_str(), nullptr, 10), -100L, 100L)) / 100;
}

Preferences Settings::preferences() const {
  Preferences preferences;
  preferences.voice = (*this)["synthesis_voice"];
  preferences.language = (*this)["language"];
  // Fine steps near the normal speed, and the engine's fastest at the top.
  const double rate = share("rate");
  preferences.speed = rate < 0 ? std::exp2(rate) : 1 + rate + 6 * rate * rate * rate;
  preferences.pitch_shift = 12 * share("pitch");
  preferences.pitch_range = 1 + share("pitch_range");
  preferences.gain = std::max((share("volume", 1) + 1) / 2, 1e-3);
  const std::string named = (*this)["punctuation_mode"];
  preferences.punctuation = named == "all" ? 3 : named == "most" ? 2 : named == "some" ? 1 : 0;
  preferences.spelling = (*this)["spelling_mode"] == "on";
  const std::string capitals = (*this)["cap_let_recogn"];
  if (capitals == "spell") preferences.capitals = Capitals::kNamed;
  if (capitals == "icon") preferences.capitals = Capitals::kWithTone;
  return preferences;
}

}  // namespace spssx::apps
