// The installed voices that one speech calls on for other languages, or by name.
#pragma once

#include "engine/speech/voice.h"
#include "engine/speech/voice_choice.h"

namespace spssx {

// The folder is not looked at until a text asks for another voice.
class GuestVoices : public OtherVoices {
 public:
  // `warn` is told of a voice that was chosen and cannot be opened.
  GuestVoices(const Voice& host, Warn warn) : host_(host), warn_(std::move(warn)) {}

  const FrontEnd* named(const std::string& name) override;
  const FrontEnd* of_language(const std::string& locale) override;
  const FrontEnd* of_script(std::string_view script) override;

  // From now on, none fits.
  void turn_away() { installed_.emplace(); }
  // The host, or a voice that this has given.
  const Voice& owner_of(const FrontEnd& front_end) const;

 private:
  const VoiceList& installed();
  const FrontEnd* admit(const InstalledVoice* chosen);

  const Voice& host_;
  Warn warn_;
  std::optional<VoiceList> installed_;
  std::map<std::string, std::shared_ptr<const Voice>> guests_;  // by path; null if it cannot be used
};

}  // namespace spssx
