#include "apps/speechd/settings.h"

#include <cmath>
#include <cstdlib>

#include "apps/library.h"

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

double Settings::gain() const { return (share("volume", 1) + 1) / 2; }

void Settings::apply(spssx_speech* speech) const {
  const auto set = [&](spssx_control control, double value) {
    checked(spssx_speech_set(speech, control, value));
  };
  // Fine steps near the normal speed, and the engine's fastest at the top.
  const double rate = share("rate");
  set(SPSSX_SPEED, rate < 0 ? std::exp2(rate) : 1 + rate + 6 * rate * rate * rate);
  set(SPSSX_PITCH_SHIFT, 12 * share("pitch"));
  set(SPSSX_PITCH_RANGE, 1 + share("pitch_range"));
  set(SPSSX_VOLUME, std::max(20 * std::log10(gain()), -60.0));
  const std::string named = (*this)["punctuation_mode"];
  set(SPSSX_PUNCTUATION, named == "all" ? 3 : named == "most" ? 2 : named == "some" ? 1 : 0);
}

}  // namespace spssx::apps
