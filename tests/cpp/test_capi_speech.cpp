#include <atomic>
#include <cmath>
#include <cstdio>
#include <thread>

#include "capi_speech.h"

static const spssx_voice* letters() {
  static const auto voice = open_voice(fixture("text"));
  return voice.get();
}

TEST(Capi, TimesWordsPhonesAndMarks) {
  const Heard heard =
      speak(letters(), "<speak>S\u00e1mi <mark name='here'/>musa. Hi.<mark name='end'/></speak>");
  ASSERT_EQ(heard.words.size(), 3u);
  ASSERT_EQ(heard.marks.size(), 2u);
  EXPECT_EQ(heard.words[1].text, "musa");
  EXPECT_EQ(heard.words[1].first_character, 31u);
  EXPECT_EQ(heard.words[1].end_character, 35u);
  EXPECT_EQ(heard.marks[0].text, "here");
  EXPECT_GE(heard.marks[0].start, heard.words[0].end);
  EXPECT_LE(heard.marks[0].start, heard.words[1].start);
  EXPECT_GE(heard.marks[1].start, heard.words[2].end);

  double reached = 0;
  std::string second;
  for (const Timed& phone : heard.phones) {
    EXPECT_NEAR(phone.start, reached, 1e-9);
    reached = phone.end;
    if (phone.start >= heard.words[1].start && phone.end <= heard.words[1].end) second += phone.text;
  }
  EXPECT_EQ(second, "musa");
  EXPECT_NEAR(reached * 8000, double(heard.samples.size()), 1e-6);
  for (const auto* kind : {&heard.phones, &heard.words, &heard.marks})
    for (const Timed& span : *kind)
      EXPECT_TRUE(span.start > span.block_start - 1e-9 && span.start < span.block_end + 1e-9) << span.text;
  EXPECT_LE(heard.longest_block, 2000u);
}

TEST(Capi, WritesMayBeCutAnywhere) {
  for (const std::string text : {"S\u00e1mi \u201cmusa\u201d.\nHi, sa",
                                 "<speak>Sa&#109;i<break time='0.1s'/> <mark name='\u00e9'/>hu</speak>"}) {
    const Heard whole = speak(letters(), text);
    for (const std::size_t size : {1, 2, 7}) {
      const auto speech = open_speech(letters());
      Heard heard;
      for (std::size_t at = 0; at < text.size(); at += size) {
        checked(write(speech.get(), text.substr(at, size)));
        ASSERT_EQ(heard.read(speech.get()), SPSSX_NEEDS_TEXT);
      }
      checked(spssx_speech_end(speech.get()));
      ASSERT_EQ(heard.read(speech.get()), SPSSX_DONE);
      EXPECT_EQ(heard.samples, whole.samples);
      EXPECT_EQ(heard.words.back().first_character, whole.words.back().first_character);
    }
  }
}

TEST(Capi, FollowsTheControls) {
  const auto with = [](spssx_control control, double value) {
    const auto speech = open_speech(letters());
    checked(spssx_speech_set(speech.get(), control, value));
    return speak(speech.get(), "Sami.").samples;
  };
  const std::vector<float> plain = with(SPSSX_SPEED, 1), soft = with(SPSSX_VOLUME, -20);
  EXPECT_NEAR(double(with(SPSSX_SPEED, 2).size()), double(plain.size()) / 2, 80);
  EXPECT_NEAR(double(with(SPSSX_RATE, 12000).size()), double(plain.size()) * 1.5, 2);
  for (std::size_t i = 0; i < plain.size(); i += 97) EXPECT_NEAR(soft.at(i), plain[i] / 10, 1e-6);
  EXPECT_NE(with(SPSSX_PITCH_SHIFT, 3), plain);
}

TEST(Capi, TurnsOffTheSharpeningAndTheEchoSingly) {
  const auto voice = open_voice(fixture("../refined"));
  const auto without = [&](std::initializer_list<spssx_control> controls) {
    const auto speech = open_speech(voice.get());
    for (const spssx_control control : controls) checked(spssx_speech_set(speech.get(), control, 0));
    const std::string labels = "x-pau+s\npau-s+a\ns-a+m\na-m+pau\nm-pau+x\n";
    checked(spssx_speech_write_labels(speech.get(), labels.data(), labels.size(), 0));
    checked(spssx_speech_end(speech.get()));
    Heard heard;
    heard.read(speech.get());
    return heard.samples;
  };
  const std::vector<float> whole = without({}), plain = without({SPSSX_SHARPEN});
  for (const spssx_control control : {SPSSX_SHARPENING, SPSSX_ECHO}) {
    EXPECT_NE(without({control}), whole);
    EXPECT_NE(without({control}), plain);
  }
  EXPECT_EQ(without({SPSSX_QUESTION_RISE}), whole);  // labels ask no question
  EXPECT_EQ(without({SPSSX_SHARPENING, SPSSX_ECHO}), plain);
}

TEST(Capi, RefusesCallsOutOfRangeOrOrder) {
  const auto handle = open_speech(letters());
  spssx_speech* speech = handle.get();
  EXPECT_TRUE(fails(spssx_speech_set(speech, SPSSX_SPEED, 9), SPSSX_BAD_ARGUMENT, "0.5 to 8"));
  EXPECT_TRUE(fails(spssx_speech_set(speech, SPSSX_VOLUME, NAN), SPSSX_BAD_ARGUMENT, "volume"));
  checked(write(speech, "Sami."));
  EXPECT_TRUE(fails(spssx_speech_set(speech, SPSSX_RATE, 9000), SPSSX_BAD_ARGUMENT, "written"));
  EXPECT_TRUE(fails(spssx_speech_write_labels(speech, "a-b+c", 5, 0), SPSSX_BAD_ARGUMENT, "not both"));
  EXPECT_EQ(speak(speech, "").samples, speak(letters(), "Sami.").samples);
  EXPECT_TRUE(fails(write(speech, "Hi."), SPSSX_BAD_ARGUMENT, "after the end"));
}

TEST(Capi, SaysWhyTextCannotBeSpoken) {
  EXPECT_TRUE(
      fails(write(open_speech(open_voice(fixture("hsmm")).get()).get(), "Sami."), SPSSX_BAD_INPUT, "labels"));
  for (const auto& [text, words] :
       {std::pair(" ... ", "nothing to say"), {"<speak>Sa</p></speak>", "</p>"}}) {
    const auto speech = open_speech(letters());
    checked(write(speech.get(), text)), checked(spssx_speech_end(speech.get()));
    for (int again = 0; again < 2; ++again)
      EXPECT_TRUE(fails(Heard().read(speech.get()), SPSSX_BAD_INPUT, words));
  }
}

TEST(Capi, AnotherThreadCancelsWithinOneBlock) {
  for (int wanted = 1; wanted < 8; ++wanted) {
    const auto speech = open_speech(letters());
    std::atomic<int> blocks{0};
    spssx_status status = SPSSX_OK;
    std::thread reader([&] {
      for (spssx_block block; status == SPSSX_OK && blocks < 20000;) {
        status = spssx_speech_read(speech.get(), &block);
        blocks += block.sample_count > 0;
        if (status == SPSSX_NEEDS_TEXT) status = write(speech.get(), "Sami musa hi.\n\n");
      }
      if (status != SPSSX_CANCELLED) blocks += 100;  // so that the other thread never waits in vain
    });
    while (blocks < wanted) std::this_thread::yield();
    spssx_speech_cancel(speech.get());
    const int before = blocks;
    reader.join();
    EXPECT_EQ(status, SPSSX_CANCELLED);
    EXPECT_LE(blocks - before, 1);
  }
}

TEST(Capi, TheHostMayPhonemise) {
  const auto voice = open_voice(built_in());
  std::string asked;
  const spssx_phonemiser host = [](const char*, const char* language, char* ipa, size_t capacity,
                                   void* user) {
    *static_cast<std::string*>(user) = language;
    return std::snprintf(ipa, capacity, "%400s", "m\u02c8u\u02d0n");  // more than it is first given room for
  };
  checked(spssx_use_phonemiser(host, &asked));
  const Heard heard = speak(voice.get(), "Sun");
  checked(spssx_use_phonemiser(nullptr, nullptr));
  EXPECT_EQ(asked, "en-us");
  ASSERT_EQ(heard.phones.size(), 5u);
  EXPECT_EQ(heard.phones[1].text + heard.phones[3].text, "mn");

  checked(spssx_use_espeak("no-such-library", nullptr));
  const auto speech = open_speech(voice.get());
  checked(write(speech.get(), "Sun.\n\n"));
  EXPECT_TRUE(fails(Heard().read(speech.get()), SPSSX_NO_PHONEMISER, "no-such-library"));
  checked(spssx_use_espeak("", nullptr));
}

TEST(Capi, TakesALexiconAndPassesOnWarnings) {
  const auto speech = open_speech(letters());
  const std::string lexicon = "sami\tmu\n";
  std::string warnings;
  checked(spssx_speech_set_lexicon(speech.get(), lexicon.data(), lexicon.size()));
  checked(spssx_speech_on_warning(
      speech.get(), [](const char* sentence, void* user) { *static_cast<std::string*>(user) += sentence; },
      &warnings));
  const Heard heard = speak(speech.get(), "<speak><blink>Sami</blink></speak>");
  ASSERT_EQ(heard.phones.size(), 4u);
  EXPECT_EQ(heard.phones[1].text + heard.phones[2].text, "mu");
  EXPECT_NE(warnings.find("<blink>"), warnings.npos);
}
