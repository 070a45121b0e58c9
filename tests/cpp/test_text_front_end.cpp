// A host's phonemiser stands in for espeak-ng, so these run wherever the engine builds.
#include <gtest/gtest.h>

#include "engine/text/espeak_guard.h"
#include "engine/text/front_end.h"
#include "engine/text/phonemiser.h"

namespace spssx {
namespace {

class TextFrontEnd : public testing::Test {
 protected:
  void SetUp() override {
    use_phonemiser([](const std::string& text, const std::string&) -> std::optional<std::string> {
      const std::map<std::string, std::string> known{
          {"the", "ðˈə"}, {"chair", "tʃˈɛɹ"}, {"the chair", "ðə tʃˈɛɹ"}, {"go", "ɡˈoʊ"}};
      if (!known.count(text)) return {};
      return known.at(text);
    });
  }
  void TearDown() override { use_phonemiser(nullptr); }

  std::vector<Label> read(std::string_view text, std::string_view lexicon = "") {
    TextReader reader(front_end_, {}, lexicon,
                      [this](const std::string& said) { warnings_.push_back(said); });
    reader.write(text);
    reader.end();
    std::vector<Label> labels;
    while (std::optional<Label> label = reader.next()) labels.push_back(*label);
    return labels;
  }

  static std::string phones(const Label& label) {
    std::string names;
    for (const std::string& context : label.contexts)
      (names += names.empty() ? "" : " ") += phone_of(context);
    return names;
  }

  FrontEnd front_end_{{"en-us", {}, {}, "1.52.0", ""}};
  std::vector<std::string> warnings_;
};

TEST_F(TextFrontEnd, AHostsIpaBecomesPhonesAndWords) {
  const Label label = read("the chair, go").at(0);
  EXPECT_EQ(phones(label), "pau Dh Ax tSh Eh Rr pau g oUh pau");
  EXPECT_EQ(label.words.at(1).first_phone, 3);
  EXPECT_EQ(label.words.at(1).start, 4);
  EXPECT_NE(label.contexts.at(2).find("/st:0/"), std::string::npos);
  EXPECT_TRUE(label.delivery.empty() && warnings_.empty());
}

TEST_F(TextFrontEnd, AWordThatTheHostCannotReadIsNamed) {
  EXPECT_EQ(phones(read("go, zork").at(0)), "pau g oUh pau");
  EXPECT_NE(warnings_.at(0).find("'zork'"), std::string::npos);
  EXPECT_THROW(read("zork"), Error);
}

TEST_F(TextFrontEnd, ALexiconFileIsReadAsWindowsSavesIt) {
  EXPECT_EQ(phones(read("Go", "\xEF\xBB\xBFword;IPA\r\ngo;ɡˈuː\r\n").at(0)), "pau g uXl pau");
  EXPECT_THROW(read("go", "go G OW1"), Error);
}

TEST_F(TextFrontEnd, BreaksMarksAndProsodyReachTheirPhones) {
  const Label label = read(
                          "<speak><break time='1s'/>go<break time='250ms'/><mark name='m'/>"
                          "<prosody rate='200%'>go</prosody>,<break strength='none'/> go</speak>")
                          .at(0);
  ASSERT_EQ(phones(label), "pau g oUh pau g oUh g oUh pau");
  std::vector<double> seconds, speeds;
  for (const Delivery& asked : label.delivery)
    seconds.push_back(asked.seconds), speeds.push_back(asked.speed);
  EXPECT_EQ(seconds, (std::vector<double>{1, -1, -1, 0.25, -1, -1, -1, -1, -1}));
  EXPECT_EQ(speeds, (std::vector<double>{1, 1, 1, 1, 2, 2, 1, 1, 1}));
  EXPECT_EQ(label.bookmarks.at(0).phone, 4);
}

TEST_F(TextFrontEnd, ABreakAloneIsOnePause) {
  const Label label = read("<speak><break time='2s'/></speak>").at(0);
  EXPECT_EQ(phones(label), "pau");
  EXPECT_EQ(label.delivery.at(0).seconds, 2);
}

TEST(EspeakGuard, ProseStaysWholeAndLongRunsAreCut) {
  const auto sounds = [](const std::u32string&) { return true; };
  const std::u32string prose = U"it's a well-known fact";
  EXPECT_EQ(safe_pieces(prose, "en-us", sounds), std::vector{prose});
  EXPECT_TRUE(is_ordinary(prose, "en-us"));
  EXPECT_FALSE(is_ordinary(U"мир", "en-us"));
  EXPECT_EQ(safe_pieces(std::u32string(100, 'a'), "en-us", sounds).size(), 3u);
}

}  // namespace
}  // namespace spssx
