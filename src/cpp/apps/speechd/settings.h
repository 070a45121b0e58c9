// What the listener has chosen, in Speech Dispatcher's terms.
#pragma once

#include <map>
#include <string>

#include "apps/reader/recital.h"

namespace spssx::apps {

class Settings {
 public:
  void set(const std::string& line);  // "name=value"; a name that is not known does no harm

  std::string operator[](const std::string& name) const;  // empty if it has no value
  Preferences preferences() const;

 private:
  double share(const std::string& name, double otherwise = 0) const;  // from -1 to 1

  std::map<std::string, std::string> values_;
};

}  // namespace spssx::apps
