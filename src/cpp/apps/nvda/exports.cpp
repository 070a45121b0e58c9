// The reader as a library, for packaging/nvda/synthDrivers/spssx/_library.py. It is no public interface.
//
// Any thread may call any function. Text is UTF-8, and what a function returns lasts until that thread's next
// call.
#include <cstdio>
#include <mutex>
#include <utility>

#include "apps/reader/reader.h"
#include "engine/text/phonemiser.h"

#ifdef _WIN32
#define SPSSX_READER_API extern "C" __declspec(dllexport)
#else
#define SPSSX_READER_API extern "C" __attribute__((visibility("default")))
#endif

using namespace spssx;
using namespace spssx::apps;

struct spssx_reader {
  explicit spssx_reader(VoicePlaces places) : reader(std::move(places)) {
    reader.notify = [this](const std::string& notice) { notices += notice + '\n'; };
  }

  std::mutex mutex;
  Reader reader;
  std::string notices, sound, mark;
};

struct spssx_reader_settings {
  const char* voice;
  double speed, pitch_shift, pitch_range, gain;
  int rate;
};

struct spssx_reader_block {
  const char* sound;  // 16-bit samples
  std::size_t size;   // in bytes
  const char* mark;   // the one that follows the sound, or null
};

namespace {

// A plain array, since MinGW's destructors of thread-local objects are unsound in a library.
thread_local char answer[1 << 15];

// "=" and the text that `body` gives, or "!" and the reason for its failure.
template <class Body>
const char* text_of(Body body) {
  try {
    const std::string text = body();
    const std::size_t whole_lines =
        text.size() < sizeof answer - 1 ? text.size() : text.rfind('\n', sizeof answer - 3) + 1;
    std::snprintf(answer, sizeof answer, "=%s", text.substr(0, whole_lines).c_str());
  } catch (const std::exception& error) {
    std::snprintf(answer, sizeof answer, "!%s", error.what());
  }
  return answer;
}

template <class Body>
const char* text_of(spssx_reader* handle, Body body) {
  return text_of([&] {
    const std::lock_guard lock(handle->mutex);
    return std::string(body(handle->reader));
  });
}

std::string row_of(const InstalledVoice& voice) {
  return voice.name + '\t' + voice.language_tag() + '\t' + std::to_string(voice.rate) + '\n';
}

}  // namespace

SPSSX_READER_API const char* spssx_reader_open(const char* built_in, const char* espeak_library,
                                               spssx_reader** handle) {
  return text_of([&] {
    // NVDA's own driver may have shut the library down since it was last used here, so it is started afresh.
    spssx::use_espeak("", "");
    spssx::use_espeak(espeak_library, "");
    auto opened = std::make_unique<spssx_reader>(VoicePlaces{usual_voice_places().own, "", built_in});
    opened->reader.check("");
    *handle = opened.release();
    return "";
  });
}

SPSSX_READER_API void spssx_reader_close(spssx_reader* handle) { delete handle; }

SPSSX_READER_API const char* spssx_reader_folder() {
  return text_of([] { return usual_voice_places().own; });
}

// It fails unless the file is a voice that reads text.
SPSSX_READER_API const char* spssx_reader_inspect(const char* path) {
  return text_of([&] {
    if (!*spssx_voice_describe(open_voice(path).get(), SPSSX_LANGUAGE))
      throw Failure(path + std::string(kOnlyLabels));
    return "";
  });
}

// A line for each usable voice: its name, its language and its rate, with tabs between them.
SPSSX_READER_API const char* spssx_reader_voices(spssx_reader* handle) {
  return text_of(handle, [](Reader& reader) {
    std::string rows;
    for (const InstalledVoice& voice : reader.voices().list())
      if (voice.problem.empty()) rows += row_of(voice);
    return rows;
  });
}

// The line of the voice that speaks when this one is asked for. With no name, it is the language's default.
SPSSX_READER_API const char* spssx_reader_choose(spssx_reader* handle, const char* name,
                                                 const char* language) {
  return text_of(handle, [&](Reader& reader) { return row_of(reader.check(name, language)); });
}

// What the listener has yet to be told, a line each.
SPSSX_READER_API const char* spssx_reader_notices(spssx_reader* handle) {
  return text_of(handle, [&](Reader&) { return std::exchange(handle->notices, {}); });
}

SPSSX_READER_API const char* spssx_reader_begin(spssx_reader* handle, const char* ssml,
                                                const spssx_reader_settings* settings) {
  return text_of(handle, [&](Reader& reader) {
    Preferences preferences;
    preferences.voice = settings->voice;
    preferences.speed = settings->speed;
    preferences.pitch_shift = settings->pitch_shift;
    preferences.pitch_range = settings->pitch_range;
    preferences.gain = settings->gain;
    preferences.rate = settings->rate;
    reader.begin(message_of_markup(ssml), std::move(preferences));
    return "";
  });
}

// Up to a quarter of a second, cut at the next mark. At the end there is neither sound nor mark.
SPSSX_READER_API const char* spssx_reader_read(spssx_reader* handle, spssx_reader_block* block) {
  return text_of(handle, [&](Reader& reader) {
    constexpr double kBlockSeconds = 0.25, kLeastSeconds = 0.001;
    *block = {};
    handle->sound.clear();
    for (double left = kBlockSeconds; left > kLeastSeconds && !block->mark;) {
      const std::optional<Step> step = reader.next(left);
      if (!step) break;
      if (step->kind == Step::kSound) {
        handle->sound += pcm_bytes(step->samples.data(), step->samples.size());
        left -= double(step->samples.size()) / step->rate;
      } else if (step->kind == Step::kMark) {
        handle->mark = step->mark;
        block->mark = handle->mark.c_str();
      }
    }
    block->sound = handle->sound.data();
    block->size = handle->sound.size();
    return "";
  });
}
