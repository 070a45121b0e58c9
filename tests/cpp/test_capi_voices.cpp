#include <cmath>
#include <cstring>
#include <thread>

#include "capi_speech.h"
#include "paths.h"

static const std::string kLabel =
    "x-pau+s@x_x/A:x\npau-s+a@1_4/A:1\ns-a+m@2_3/A:1\na-m+i@3_2/A:0\nm-i+pau@4_1/A:0\ni-pau+x@x_x/A:x\n";

SPSSX_TEST(Capi, EveryFixtureSpeaksAsRecorded) {
  for (const std::string name :
       {"adapted", "forest", "frame-gcrf", "hsmm", "mgc-lsp", "mixed", "networks", "overlapping",
        "polynomial", "rich-context", "soft-tree", "state-gcrf", "text"}) {
    SCOPED_TRACE(name);
    const auto speech = open_speech(open_voice(fixture(name)).get());
    checked(name == "text" ? write(speech.get(), "Sami.")
                           : spssx_speech_write_labels(speech.get(), kLabel.data(), kLabel.size(), 0));
    checked(spssx_speech_end(speech.get()));
    Heard heard;
    ASSERT_EQ(heard.read(speech.get()), SPSSX_DONE);

    const std::vector<float> ends = recorded(name, "ends"), samples = recorded(name, "samples");
    ASSERT_EQ(heard.phones.size(), ends.size());
    for (std::size_t i = 0; i < ends.size(); ++i) EXPECT_NEAR(heard.phones[i].end, ends[i], 1e-6);
    ASSERT_EQ(heard.samples.size(), samples.size());
    float worst = 0;
    for (std::size_t i = 0; i < samples.size(); ++i)
      worst = std::max(worst, std::abs(heard.samples[i] - samples[i]));
    EXPECT_LT(worst, 1e-3);
  }
}

TEST(Capi, DescribesAVoice) {
  const auto voice = open_voice(fixture("text"));
  EXPECT_EQ(spssx_voice_rate(voice.get()), 8000);
  EXPECT_STREQ(spssx_voice_describe(voice.get(), SPSSX_LANGUAGE), "letters");
  EXPECT_TRUE(std::strstr(spssx_voice_describe(voice.get(), SPSSX_MODELS), "spectrum: "));
  EXPECT_STREQ(spssx_voice_describe(voice.get(), spssx_fact(7)), "");
  EXPECT_STREQ(spssx_voice_describe(open_voice(fixture("hsmm")).get(), SPSSX_LANGUAGE), "");
  EXPECT_STREQ(spssx_version(), SPSSX_VERSION);
}

TEST(Capi, OpensMemoryAtAnyAddress) {
  const std::string file = content_of(fixture("text"));
  const Heard expected = speak(open_voice(fixture("text")).get(), "Sami.");
  for (const std::size_t offset : {0, 1, 4, 8}) {
    std::vector<char> memory(offset + file.size());  // so that the sanitizer sees a read past the end
    std::memcpy(memory.data() + offset, file.data(), file.size());
    spssx_voice* voice;
    ASSERT_EQ(spssx_voice_open_memory(memory.data() + offset, file.size(), &voice), SPSSX_OK);
    EXPECT_EQ(speak(voice, "Sami.").samples, expected.samples) << offset;
    spssx_voice_close(voice);
  }
}

TEST(Capi, SaysWhyAVoiceCannotBeOpened) {
  const auto open = [](const std::string& path) {
    auto* voice = reinterpret_cast<spssx_voice*>(8);
    const spssx_status status = spssx_voice_open(path.c_str(), &voice);
    EXPECT_EQ(voice, nullptr);
    return status;
  };
  EXPECT_TRUE(fails(open(fixture("absent")), SPSSX_NO_FILE, "absent.spssx"));
  EXPECT_TRUE(fails(open(fixture("../text")), SPSSX_OTHER_VERSION, "spssx upgrade"));
  const std::string file = content_of(fixture("hsmm"));
  for (const std::string& bytes : {std::string(), std::string("RIFF, and no voice"), file.substr(0, 40),
                                   file.substr(0, file.size() / 2)}) {
    spssx_voice* voice;
    EXPECT_TRUE(
        fails(spssx_voice_open_memory(bytes.data(), bytes.size(), &voice), SPSSX_BAD_VOICE, "in memory"));
  }
}

TEST(Capi, EachThreadKeepsItsOwnError) {
  spssx_voice* voice;
  const spssx_status status = spssx_voice_open("mine.spssx", &voice);
  std::thread([&] {
    EXPECT_STREQ(spssx_last_error(), "");
    EXPECT_TRUE(fails(spssx_voice_open("theirs.spssx", &voice), SPSSX_NO_FILE, "theirs"));
  }).join();
  EXPECT_TRUE(fails(status, SPSSX_NO_FILE, "mine"));
}

TEST(Capi, RefusesNullPointers) {
  const auto opened = open_voice(fixture("text"));
  const auto begun = open_speech(opened.get());
  spssx_voice* voice;
  spssx_speech* speech;
  spssx_block block;
  for (const spssx_status status :
       {spssx_voice_open(nullptr, &voice), spssx_voice_open("a", nullptr),
        spssx_voice_open_memory(nullptr, 9, &voice), spssx_voice_open_memory("a", 1, nullptr),
        spssx_speech_open(nullptr, &speech), spssx_speech_open(opened.get(), nullptr),
        spssx_speech_set(nullptr, SPSSX_SPEED, 1), spssx_speech_set_lexicon(nullptr, "", 0),
        spssx_speech_set_lexicon(begun.get(), nullptr, 1), spssx_speech_on_warning(nullptr, nullptr, nullptr),
        spssx_speech_write(nullptr, "a", 1), spssx_speech_write(begun.get(), nullptr, 1),
        spssx_speech_write_labels(nullptr, "a", 1, 0), spssx_speech_write_labels(begun.get(), nullptr, 1, 0),
        spssx_speech_end(nullptr), spssx_speech_read(nullptr, &block),
        spssx_speech_read(begun.get(), nullptr), spssx_use_espeak(nullptr, nullptr)})
    EXPECT_TRUE(fails(status, SPSSX_BAD_ARGUMENT, "null"));
  spssx_voice_close(nullptr), spssx_speech_close(nullptr), spssx_speech_cancel(nullptr);
  EXPECT_EQ(spssx_voice_rate(nullptr), 0);
  EXPECT_STREQ(spssx_voice_describe(nullptr, SPSSX_MODELS), "");
  EXPECT_EQ(spssx_speech_write(begun.get(), nullptr, 0), SPSSX_OK);
  EXPECT_FALSE(speak(begun.get(), "Sami.").samples.empty());
}

TEST(Capi, OneVoiceServesManyThreads) {
  const std::string texts[]{"Sami.", "Misa, hu. Sama?", "Humi sa"};
  const auto voice = open_voice(fixture("text"));  // not yet used, so that first uses race too
  std::vector<Heard> heard(9);
  std::vector<std::thread> threads;
  for (std::size_t i = 0; i < heard.size(); ++i)
    threads.emplace_back([&, i] { heard[i] = speak(voice.get(), texts[i % 3]); });
  for (std::thread& thread : threads) thread.join();
  for (std::size_t i = 0; i < heard.size(); ++i)
    EXPECT_EQ(heard[i].samples, speak(voice.get(), texts[i % 3]).samples);
}
