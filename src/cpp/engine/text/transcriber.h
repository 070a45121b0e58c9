// From a sentence's written words to its spoken ones, as one voice says them.
#pragma once

#include "engine/text/language_choice.h"
#include "engine/text/transcript.h"

namespace spssx {

// All its tokens are for one voice. Those that cannot be read are left out. `warn` is told each thing once.
Transcript transcribe(Sentence sentence, const Warn& warn);

}  // namespace spssx
