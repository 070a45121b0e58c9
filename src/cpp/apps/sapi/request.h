// What SAPI asks to be spoken, in the reader's terms. A place is a number of characters from its start.
#pragma once

#include "apps/reader/message.h"
#include "apps/sapi/ddk.h"
#include "engine/text/language_choice.h"
#include "engine/text/sentences.h"

namespace spssx::sapi {

// Times the normal speed, for SAPI's rate from -10 to 10.
double speed_of(long rate);

class Request {
 public:
  struct Stretch {
    std::size_t first, end;
  };

  // Fragments in the `usual` language are left to the voice. Sentences end by the rules of `language`.
  Request(const SPVTEXTFRAG* fragments, LANGID usual, const std::string& language);

  apps::Message message_from(std::size_t place) const;
  std::wstring bookmark(const std::string& mark) const;  // the text of one of a message's marks

  // Nothing past the last. They are found only as far as they are asked for.
  std::optional<Stretch> sentence(std::size_t number);

  // In the units of the caller's own text, with its markup.
  Stretch in_source(Stretch places) const;

 private:
  struct Fragment {
    const SPVTEXTFRAG* given;
    Stretch places;
  };

  void add_characters(const SPVTEXTFRAG& fragment);
  void add_speech(const Fragment& fragment, std::size_t from, apps::Message& message) const;

  std::vector<Fragment> fragments_;
  std::u32string text_;
  std::vector<ULONG> offsets_;  // of each character, in the source
  LANGID usual_;
  SpokenLanguage language_;  // outlives the reader
  std::optional<SentenceReader> sentence_reader_;
  std::vector<Stretch> sentences_;
};

}  // namespace spssx::sapi
