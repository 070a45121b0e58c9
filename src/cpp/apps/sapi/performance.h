// One call of Speak: sound and events go to SAPI's site, which may change its mind between any two steps.
#pragma once

#include "apps/reader/reader.h"
#include "apps/sapi/request.h"

namespace spssx::sapi {

class Performance {
 public:
  Performance(ISpTTSEngineSite& site, apps::Reader& reader, Request& request, apps::Preferences preferences);
  ~Performance() { reader_.stop(); }

  // `preface` is said first, with no events.
  HRESULT run(const std::string& preface);

 private:
  void follow_site(DWORD actions);
  bool skip();
  void begin(std::size_t place);
  HRESULT deliver(const apps::Step& step);
  void report(SPEVENTENUM kind, SPEVENTLPARAMTYPE type, WPARAM first, LPARAM second);
  void report_stretch(SPEVENTENUM kind, Request::Stretch places);

  ISpTTSEngineSite& site_;
  apps::Reader& reader_;
  Request& request_;
  apps::Preferences preferences_;
  ULONGLONG interest_ = 0;  // a bit for each kind of event
  ULONGLONG written_ = 0;   // bytes
  std::size_t begun_sentences_ = 0;
  std::optional<std::size_t> last_word_;  // its first place
  bool in_preface_ = false;
};

}  // namespace spssx::sapi
