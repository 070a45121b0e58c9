#include "apps/sapi/performance.h"

#include <cwchar>

#include "engine/text/unicode.h"

namespace spssx::sapi {
namespace {

constexpr double kStepSeconds = 0.05;

}  // namespace

Performance::Performance(ISpTTSEngineSite& site, apps::Reader& reader, Request& request,
                         apps::Preferences preferences)
    : site_(site), reader_(reader), request_(request), preferences_(std::move(preferences)) {
  if (FAILED(site_.GetEventInterest(&interest_))) interest_ = 0;
}

void Performance::follow_site(DWORD actions) {
  long rate = 0;
  USHORT volume = 100;
  if (actions & SPVES_RATE && SUCCEEDED(site_.GetRate(&rate))) preferences_.speed = speed_of(rate);
  if (actions & SPVES_VOLUME && SUCCEEDED(site_.GetVolume(&volume)))
    preferences_.gain = std::min(volume / 100.0, 1.0);
  reader_.set_speed(preferences_.speed);
  reader_.set_gain(preferences_.gain);
}

void Performance::begin(std::size_t place) {
  in_preface_ = false;
  last_word_.reset();
  reader_.begin(request_.message_from(place), preferences_);
}

// False if the skip leaves this text, in which case SAPI carries it on into the next.
bool Performance::skip() {
  SPVSKIPTYPE type;
  long count = 0;
  if (FAILED(site_.GetSkipInfo(&type, &count))) return false;
  std::size_t target = begun_sentences_ ? begun_sentences_ - 1 : 0;
  long skipped = 0;
  for (; skipped < count && request_.sentence(target); ++skipped) ++target;
  for (; skipped > count && target > 0; --skipped) --target;
  site_.CompleteSkip(skipped);
  const std::optional<Request::Stretch> sentence = request_.sentence(target);
  if (!sentence) return false;
  begun_sentences_ = target;
  begin(sentence->first);
  return true;
}

void Performance::report(SPEVENTENUM kind, SPEVENTLPARAMTYPE type, WPARAM first, LPARAM second) {
  if (!(interest_ >> kind & 1)) return;
  SPEVENT event{};
  event.eEventId = kind;
  event.elParamType = type;
  event.ullAudioStreamOffset = written_;
  event.wParam = first;
  event.lParam = second;
  site_.AddEvents(&event, 1);
}

void Performance::report_stretch(SPEVENTENUM kind, Request::Stretch places) {
  const Request::Stretch source = request_.in_source(places);
  report(kind, SPET_LPARAM_IS_UNDEFINED, source.end - source.first, LPARAM(source.first));
}

HRESULT Performance::deliver(const apps::Step& step) {
  if (step.kind == apps::Step::kSound) {
    const std::string bytes = apps::pcm_bytes(step.samples.data(), step.samples.size());
    written_ += bytes.size();
    ULONG taken = 0;
    return site_.Write(bytes.data(), ULONG(bytes.size()), &taken);
  }
  if (in_preface_) return S_OK;
  if (step.kind == apps::Step::kMark) {
    const std::wstring name = request_.bookmark(step.mark);
    report(SPEI_TTS_BOOKMARK, SPET_LPARAM_IS_STRING, WPARAM(std::wcstol(name.c_str(), nullptr, 10)),
           reinterpret_cast<LPARAM>(name.c_str()));
    return S_OK;
  }
  while (const std::optional<Request::Stretch> sentence = request_.sentence(begun_sentences_)) {
    if (sentence->first >= step.end) break;
    report_stretch(SPEI_SENTENCE_BOUNDARY, *sentence);
    ++begun_sentences_;
  }
  // A letter and the name of its accent are one word of the text.
  if (last_word_ != step.first) report_stretch(SPEI_WORD_BOUNDARY, {step.first, step.end});
  last_word_ = step.first;
  return S_OK;
}

HRESULT Performance::run(const std::string& preface) {
  follow_site(SPVES_RATE | SPVES_VOLUME);
  apps::Message message;
  for (const char32_t sign : unicode::decode(preface)) apps::add_text(message, sign);
  in_preface_ = !message.empty();
  if (in_preface_)
    reader_.begin(message, preferences_);
  else
    begin(0);
  while (true) {
    // Making a step may take a while, so the site is asked after that, just before it would be heard.
    const std::optional<apps::Step> step = reader_.next(kStepSeconds);
    const DWORD actions = site_.GetActions();
    if (actions & SPVES_ABORT) return S_OK;
    follow_site(actions);
    if (actions & SPVES_SKIP) {
      if (!skip()) return S_OK;
    } else if (step) {
      if (const HRESULT result = deliver(*step); FAILED(result))
        return site_.GetActions() & SPVES_ABORT ? S_OK : result;
    } else if (in_preface_) {
      begin(0);
    } else {
      return S_OK;
    }
  }
}

}  // namespace spssx::sapi
