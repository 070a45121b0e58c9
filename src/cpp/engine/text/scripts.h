// Which scripts a language, and a voice, can read. Scripts have the names that unicode::script gives.
#pragma once

#include "engine/text/front_end.h"

namespace spssx {

// By the language's own files. espeak-ng reads Latin letters in any language.
bool has_script(const LanguageRules& language, std::string_view script);

// With spaces between them. A voice that reads letters has the scripts of those that it heard.
std::string scripts_of(const FrontEndSettings& settings);

}  // namespace spssx
