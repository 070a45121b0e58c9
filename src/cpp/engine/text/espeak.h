// espeak-ng, through its C interface. It is GPL, so it is loaded at run time and never linked.
#pragma once

#include <map>
#include <string>

#include "engine/text/espeak_relay.h"
#include "engine/text/espeak_voices.h"
#include "engine/text/phonemiser.h"

namespace spssx {

// Not for two threads at once: espeak-ng keeps its voice and its buffers in globals.
class Espeak {
 public:
  // What is empty is sought in the environment, and then on the system. On Windows, `library` may be a
  // program that relays to it.
  Espeak(std::string library, std::string data);

  const std::string& version() const { return version_; }
  const std::string& data() const { return data_; }

  // Nothing if it crashes on a piece that is not ordinary. See espeak_guard.h.
  std::optional<std::string> phonemise(std::u32string_view piece, const std::string& language,
                                       Notation notation);

 private:
  struct Selected {
    const char *name, *languages, *identifier;
  };

  void start(void* library, const std::string& where);
  void select(const std::string& language);
  std::string selected() const;
  const std::string& reader_of(std::u32string_view piece, const std::string& language);
  std::optional<std::string> read(std::u32string_view piece, const std::string& language, Notation notation);

  const char* (*to_phonemes_)(const void**, int, int) = nullptr;
  int (*select_name_)(const char*) = nullptr;
  int (*select_file_)(const char*) = nullptr;
  const Selected* (*selected_)() = nullptr;
  std::string version_, data_, language_, selection_;
  std::map<std::string, EspeakVoice> voices_;       // those that were asked for
  std::map<std::string, std::string> han_readers_;  // for each Chinese language, the one with the right tones
#ifdef _WIN32
  std::optional<EspeakRelay> relay_;
#endif
};

}  // namespace spssx
