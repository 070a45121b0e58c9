// The one exception that the engine raises for bad input. Its message is a sentence with a remedy.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace spssx {

enum class Fault { kInput, kNoFile, kBadVoice, kOtherVersion, kNoPhonemiser };

class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& sentence, Fault fault = Fault::kInput)
      : std::runtime_error(sentence), fault_(fault) {}

  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

// Told of whatever could not be read as it was written.
using Warn = std::function<void(const std::string&)>;

}  // namespace spssx
