// A label file is refused in one sentence, or is read and can be spoken. tests/fuzz/run.sh builds and runs
// it.
#include <algorithm>
#include <cstdint>

#include "engine/error.h"
#include "engine/text/label_file.h"
#include "speaking.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const spssx_voice* voice = [] {
    spssx_voice* opened = nullptr;
    if (spssx_voice_open(SPSSX_FIXTURES "version2/soft-tree.spssx", &opened) != SPSSX_OK) std::abort();
    return opened;
  }();
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    const spssx::Label label = spssx::parse_label(text, "The label").label;
    if (label.contexts.empty() || (!label.times.empty() && label.times.size() != 2 * label.contexts.size()))
      std::abort();
    // Longer ones are sound, but slow to try.
    if (label.contexts.size() <= 4)
      fuzz::speak_labels(voice, text, !label.times.empty() && label.times.back() < 1);
  } catch (const spssx::Error& error) {
    if (std::strchr(error.what(), '\n')) std::abort();
  }
  return 0;
}
