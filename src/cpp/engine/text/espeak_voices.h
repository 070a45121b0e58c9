// espeak-ng's language files. Its own list of them takes longer to make than a sentence takes to speak.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace spssx {

struct EspeakVoice {
  std::string name;
  std::string file;      // within the folder "lang"
  std::string settings;  // its text, less what makes espeak-ng print
};

// For each language code, the voice that claims it most strongly. `data` is espeak-ng's folder.
std::map<std::string, EspeakVoice> espeak_voices(const std::string& data);

// Failing that code, a less exact one: releases of espeak-ng differ in their dialects.
std::optional<EspeakVoice> espeak_voice(const std::string& data, std::string language);

// The folder of espeakng-loader in the active Python environment, or nothing.
std::string wheel_folder();

bool holds_espeak_data(const std::string& folder);

}  // namespace spssx
