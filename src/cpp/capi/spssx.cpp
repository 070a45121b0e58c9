#include "spssx.h"

#include <algorithm>
#include <cstring>
#include <mutex>

#include "engine/speech/speech.h"
#include "engine/text/label_file.h"
#include "engine/text/phonemiser.h"
#include "engine/text/scripts.h"

using namespace spssx;

struct spssx_voice {
  std::shared_ptr<const Voice> voice;
  std::string facts[SPSSX_WARNING + 1];
  // Few hosts ask for these, so opening a voice does not wait for them.
  mutable std::mutex finding_scripts;
  mutable std::optional<std::string> scripts;
};

struct spssx_speech {
  explicit spssx_speech(std::shared_ptr<const Voice> voice) : speech(std::move(voice)) {}

  Speech speech;
  Block block;
  std::vector<spssx_span> spans;
  spssx_status failure = SPSSX_OK;  // a read that has failed is not tried again
  std::string reason;
};

namespace {

constexpr const char* kNull = "An argument is a null pointer.";

// A plain array, so that reporting an error needs no memory, and a thread's end no destructor.
thread_local char last_error[2048];

spssx_status fail(spssx_status status, const char* sentence) {
  std::size_t size = std::min(std::strlen(sentence), sizeof last_error - 1);
  while (size > 0 && (sentence[size] & 0xC0) == 0x80) --size;  // not inside a character
  std::memcpy(last_error, sentence, size);
  last_error[size] = '\0';
  return status;
}

template <class Body>
spssx_status guarded(bool given, Body body) {
  constexpr spssx_status kOfFault[]{SPSSX_BAD_INPUT, SPSSX_NO_FILE, SPSSX_BAD_VOICE, SPSSX_OTHER_VERSION,
                                    SPSSX_NO_PHONEMISER};
  if (!given) return fail(SPSSX_BAD_ARGUMENT, kNull);
  try {
    body();
    return SPSSX_OK;
  } catch (const Error& error) {
    return fail(kOfFault[int(error.fault())], error.what());
  } catch (const std::invalid_argument& error) {
    return fail(SPSSX_BAD_ARGUMENT, error.what());
  } catch (const std::bad_alloc&) {
    return fail(SPSSX_NO_MEMORY, "There is not enough memory.");
  } catch (const std::exception& error) {
    return fail(SPSSX_INTERNAL, error.what());
  } catch (...) {
    return fail(SPSSX_INTERNAL, "A callback threw an exception.");
  }
}

spssx_voice* described(std::shared_ptr<const Voice> voice) {
  auto handle = std::make_unique<spssx_voice>();
  if (voice->front_end) {
    handle->facts[SPSSX_LANGUAGE] = voice->front_end->settings().language;
    handle->facts[SPSSX_ESPEAK_VERSION] = voice->front_end->settings().espeak_version;
  }
  for (int i = 0; i < int(std::size(kStreamNames)); ++i) {
    const Model& model = voice->model(Stream(i));
    handle->facts[SPSSX_MODELS] +=
        std::string(kStreamNames[i]) + ": " + model.name + ": " + model.summary() + "\n";
  }
  handle->facts[SPSSX_NOTICE] = voice->stored.text("notice", "");
  handle->facts[SPSSX_WARNING] = voice->stored.text("warning", "");
  handle->voice = std::move(voice);
  return handle.release();
}

spssx_block lend(spssx_speech& from) {
  const Timeline& timeline = from.block.timeline;
  from.spans.clear();
  for (const auto* kind : {&timeline.phones, &timeline.words, &timeline.marks})
    for (const Timed& each : *kind)
      from.spans.push_back({each.text.c_str(), each.context.c_str(), each.start, each.end,
                            std::size_t(each.first_character), std::size_t(each.end_character)});
  const spssx_span *phones = from.spans.data(), *words = phones + timeline.phones.size();
  return {from.block.samples.data(),
          from.block.samples.size(),
          phones,
          words,
          words + timeline.words.size(),
          timeline.phones.size(),
          timeline.words.size(),
          timeline.marks.size()};
}

std::optional<std::string> ask_host(spssx_phonemiser phonemiser, void* user, const std::string& text,
                                    const std::string& language) {
  constexpr int kLongestAnswer = 1 << 20;
  std::string ipa(4 * text.size() + 256, '\0');
  for (int attempt = 0; attempt < 2; ++attempt) {
    const int size = phonemiser(text.c_str(), language.c_str(), ipa.data(), ipa.size(), user);
    if (size < 0 || size > kLongestAnswer) break;
    if (std::size_t(size) < ipa.size()) return ipa.substr(0, size);
    ipa.resize(size + 1);
  }
  return {};
}

}  // namespace

const char* spssx_version(void) { return SPSSX_VERSION; }

const char* spssx_last_error(void) { return last_error; }

spssx_status spssx_voice_open(const char* path, spssx_voice** voice) {
  if (voice) *voice = nullptr;
  return guarded(path && voice, [&] { *voice = described(Voice::open(path)); });
}

spssx_status spssx_voice_open_memory(const void* data, size_t size, spssx_voice** voice) {
  if (voice) *voice = nullptr;
  return guarded(data && voice, [&] {
    *voice = described(Voice::open({{static_cast<const char*>(data), size}, nullptr}, "The voice in memory"));
  });
}

void spssx_voice_close(spssx_voice* voice) { delete voice; }

int spssx_voice_rate(const spssx_voice* voice) { return voice ? int(voice->voice->spec.rate) : 0; }

const char* spssx_voice_describe(const spssx_voice* voice, spssx_fact fact) {
  if (voice && fact == SPSSX_SCRIPTS && voice->voice->front_end) {
    const spssx_status status = guarded(true, [&] {
      const std::lock_guard lock(voice->finding_scripts);
      if (!voice->scripts) voice->scripts = scripts_of(voice->voice->front_end->settings());
    });
    return status == SPSSX_OK ? voice->scripts->c_str() : "";
  }
  return voice && unsigned(fact) < std::size(voice->facts) ? voice->facts[fact].c_str() : "";
}

spssx_status spssx_speech_open(const spssx_voice* voice, spssx_speech** speech) {
  if (speech) *speech = nullptr;
  return guarded(voice && speech, [&] { *speech = new spssx_speech(voice->voice); });
}

void spssx_speech_close(spssx_speech* speech) { delete speech; }

spssx_status spssx_speech_set(spssx_speech* speech, spssx_control control, double value) {
  return guarded(speech, [&] { speech->speech.set(control, value); });
}

spssx_status spssx_speech_set_lexicon(spssx_speech* speech, const char* lexicon, size_t size) {
  return guarded(speech && (lexicon || !size),
                 [&] { speech->speech.set_lexicon(std::string(std::string_view(lexicon, size))); });
}

spssx_status spssx_speech_on_warning(spssx_speech* speech, void (*warn)(const char*, void*), void* user) {
  return guarded(speech, [&] {
    speech->speech.warn =
        warn ? Warn([=](const std::string& sentence) { warn(sentence.c_str(), user); }) : Warn();
  });
}

spssx_status spssx_speech_write(spssx_speech* speech, const char* text, size_t size) {
  return guarded(speech && (text || !size), [&] { speech->speech.write(std::string_view(text, size)); });
}

spssx_status spssx_speech_write_labels(spssx_speech* speech, const char* labels, size_t size,
                                       int keep_timing) {
  return guarded(speech && (labels || !size),
                 [&] { speech->speech.write(parse_label({labels, size}, "The label").label, keep_timing); });
}

spssx_status spssx_speech_end(spssx_speech* speech) {
  return guarded(speech, [&] { speech->speech.end(); });
}

spssx_status spssx_speech_read(spssx_speech* speech, spssx_block* block) {
  if (block) *block = {};
  if (!speech || !block) return fail(SPSSX_BAD_ARGUMENT, kNull);
  if (speech->failure) return fail(speech->failure, speech->reason.c_str());
  spssx_status status = SPSSX_OK;
  speech->failure = guarded(true, [&] {
    static_assert(int(Speech::kDone) == SPSSX_DONE && int(Speech::kNeedsText) == SPSSX_NEEDS_TEXT &&
                  int(Speech::kCancelled) == SPSSX_CANCELLED);
    status = spssx_status(speech->speech.read(speech->block));
    if (status == SPSSX_OK) *block = lend(*speech);
  });
  if (speech->failure) guarded(true, [&] { speech->reason = last_error; });
  return speech->failure ? speech->failure : status;
}

void spssx_speech_cancel(spssx_speech* speech) {
  if (speech) speech->speech.cancel();
}

spssx_status spssx_use_espeak(const char* library, const char* data) {
  return guarded(library, [&] { use_espeak(library, data ? data : ""); });
}

spssx_status spssx_use_phonemiser(spssx_phonemiser phonemiser, void* user) {
  return guarded(true, [&] {
    const auto ask = [=](const std::string& text, const std::string& language) {
      return ask_host(phonemiser, user, text, language);
    };
    use_phonemiser(phonemiser ? Phonemiser(ask) : Phonemiser());
  });
}
