#include "capi_speech.h"

#include <cstring>
#include <fstream>
#include <iterator>

spssx_status Heard::read(spssx_speech* speech, double rate) {
  spssx_status status;
  for (spssx_block block; (status = spssx_speech_read(speech, &block)) == SPSSX_OK;) {
    const double start = double(samples.size()) / rate;
    samples.insert(samples.end(), block.samples, block.samples + block.sample_count);
    longest_block = std::max(longest_block, block.sample_count);
    const auto keep = [&](std::vector<Timed>& kept, const spssx_span* span, std::size_t count) {
      for (; count > 0; --count, ++span)
        kept.push_back({span->text, span->start, span->end, span->first_character, span->end_character, start,
                        double(samples.size()) / rate});
    };
    keep(phones, block.phones, block.phone_count);
    keep(words, block.words, block.word_count);
    keep(marks, block.marks, block.mark_count);
  }
  return status;
}

std::string fixture(const std::string& name) {
  return SPSSX_SOURCE "/tests/fixtures/version2/" + name + ".spssx";
}

std::string built_in() { return SPSSX_SOURCE "/src/spssx/voice/builtin.spssx"; }

std::string content_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

// The build unpacks each fixture's .npz. A .npy file has one line of header.
std::vector<float> recorded(const std::string& voice, const std::string& array) {
  const std::string file = content_of(SPSSX_BUILD "/recorded/" + voice + "/" + array + ".npy");
  const std::string bytes = file.substr(file.find('\n', 10) + 1);
  std::vector<float> values(bytes.size() / sizeof(float));
  std::memcpy(values.data(), bytes.data(), bytes.size());
  return values;
}

spssx_status write(spssx_speech* speech, const std::string& text) {
  return spssx_speech_write(speech, text.data(), text.size());
}

Heard speak(spssx_speech* speech, const std::string& text) {
  checked(write(speech, text));
  checked(spssx_speech_end(speech));
  Heard heard;
  checked(heard.read(speech));
  return heard;
}

Heard speak(const spssx_voice* voice, const std::string& text) {
  return speak(open_speech(voice).get(), text);
}

testing::AssertionResult fails(spssx_status status, spssx_status expected, const std::string& words) {
  if (status == expected && std::strstr(spssx_last_error(), words.c_str()))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "status " << status << ": " << spssx_last_error();
}
