// espeak-ng in a program of its own, for a 32-bit host on Windows, which cannot load the 64-bit library.
#pragma once

#ifdef _WIN32

#include <optional>
#include <string>

#include "engine/text/phonemiser.h"

namespace spssx {

class EspeakRelay {
 public:
  explicit EspeakRelay(std::string program);  // one that calls serve_relay
  EspeakRelay(const EspeakRelay&) = delete;
  ~EspeakRelay() { hang_up(); }

  std::string version, data;

  // Nothing if the program dies of it. The next call starts it again.
  std::optional<std::string> phonemise(std::u32string_view piece, const std::string& language,
                                       Notation notation);

 private:
  void start();
  void hang_up();

  std::string program_;
  void *requests_ = nullptr, *answers_ = nullptr;  // pipes
};

// Answers on stdout until stdin closes.
void serve_relay(const std::string& library);

}  // namespace spssx

#endif
