// spssx-sapi.dll: a SAPI 5 engine, as an in-process COM server.
#include <atomic>
#include <cstdlib>
#include <mutex>
#include <utility>

#include "apps/sapi/performance.h"

namespace spssx::sapi {
namespace {

// No exception may cross into COM.
template <class Body>
HRESULT guarded(Body body) {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    return E_OUTOFMEMORY;
  } catch (...) {
    return E_FAIL;
  }
}

std::string value_of(ISpDataKey& key, const wchar_t* name) {
  wchar_t* value = nullptr;
  if (FAILED(key.GetStringValue(name, &value))) return {};
  const std::filesystem::path text = value;
  CoTaskMemFree(value);
  return text.u8string();
}

LANGID language_of(ISpObjectToken& token) {
  ISpDataKey* attributes = nullptr;
  if (FAILED(token.OpenKey(L"Attributes", &attributes))) return 0;
  const std::string languages = value_of(*attributes, L"Language");
  attributes->Release();
  return LANGID(std::strtoul(languages.c_str(), nullptr, 16));
}

bool is_usable(const GUID* id, const WAVEFORMATEX* format) {
  return id && format && *id == kWaveFormat && format->wFormatTag == WAVE_FORMAT_PCM &&
         format->nChannels == 1 && format->wBitsPerSample == 16 && format->nSamplesPerSec >= 4000 &&
         format->nSamplesPerSec <= 192000;
}

class Engine final : public ISpTTSEngine, public ISpObjectWithToken {
 public:
  HRESULT STDMETHODCALLTYPE QueryInterface(REFIID id, void** object) override {
    if (!object) return E_POINTER;
    *object = nullptr;
    if (id == __uuidof(IUnknown) || id == kEngineInterface) *object = static_cast<ISpTTSEngine*>(this);
    if (id == __uuidof(ISpObjectWithToken)) *object = static_cast<ISpObjectWithToken*>(this);
    if (!*object) return E_NOINTERFACE;
    AddRef();
    return S_OK;
  }

  ULONG STDMETHODCALLTYPE AddRef() override { return ++references_; }

  ULONG STDMETHODCALLTYPE Release() override {
    const ULONG left = --references_;
    if (left == 0) delete this;
    return left;
  }

  HRESULT STDMETHODCALLTYPE SetObjectToken(ISpObjectToken* token) override {
    if (!token) return E_INVALIDARG;
    if (token_) return E_UNEXPECTED;
    return guarded([&] { return start(*token); });
  }

  HRESULT STDMETHODCALLTYPE GetObjectToken(ISpObjectToken** token) override {
    if (!token) return E_POINTER;
    *token = token_;
    if (!token_) return S_FALSE;
    token_->AddRef();
    return S_OK;
  }

  // The voice's own rate, unless the caller wants one that loses nothing.
  HRESULT STDMETHODCALLTYPE GetOutputFormat(const GUID* wanted_id, const WAVEFORMATEX* wanted,
                                            GUID* format_id, WAVEFORMATEX** format) override {
    if (!format_id || !format) return E_POINTER;
    if (!token_) return E_UNEXPECTED;
    *format = static_cast<WAVEFORMATEX*>(CoTaskMemAlloc(sizeof(WAVEFORMATEX)));
    if (!*format) return E_OUTOFMEMORY;
    **format = mono_pcm(std::max<DWORD>(rate_, is_usable(wanted_id, wanted) ? wanted->nSamplesPerSec : 0));
    *format_id = kWaveFormat;
    return S_OK;
  }

  HRESULT STDMETHODCALLTYPE Speak(DWORD flags, REFGUID format_id, const WAVEFORMATEX* format,
                                  const SPVTEXTFRAG* fragments, ISpTTSEngineSite* site) override {
    constexpr int kAllPunctuation = 3;
    if (!site || !is_usable(&format_id, format)) return E_INVALIDARG;
    if (!token_) return E_UNEXPECTED;
    return guarded([&] {
      const std::lock_guard lock(speaking_);
      apps::Preferences preferences;
      preferences.voice = name_;
      preferences.rate = int(format->nSamplesPerSec);
      preferences.punctuation = flags & SPF_NLP_SPEAK_PUNC ? kAllPunctuation : 0;
      Request request(fragments, usual_language_, reader_->check(name_).language);
      return Performance(*site, *reader_, request, preferences).run(std::exchange(notices_, {}));
    });
  }

 private:
  ~Engine() {
    if (token_) token_->Release();
  }

  // If this fails, the program learns at once that it needs another voice.
  HRESULT start(ISpObjectToken& token) {
    VoicePlaces places = apps::usual_voice_places();
    if (const std::string folder = value_of(token, kFolderValue); !folder.empty()) places.own = folder;
    name_ = value_of(token, kVoiceValue);
    usual_language_ = language_of(token);
    apps::use_espeak_nearby();
    reader_.emplace(std::move(places));
    // An engine has no window, so it speaks its notices.
    reader_->notify = [this](const std::string& notice) { notices_ += notice + "\n\n"; };
    rate_ = DWORD(reader_->check(name_).rate);
    token_ = &token;
    token_->AddRef();
    return S_OK;
  }

  std::atomic<ULONG> references_{1};
  ISpObjectToken* token_ = nullptr;
  std::string name_, notices_;
  LANGID usual_language_ = 0;
  DWORD rate_ = 0;
  std::optional<apps::Reader> reader_;
  std::mutex speaking_;
};

class Factory final : public IClassFactory {
 public:
  HRESULT STDMETHODCALLTYPE QueryInterface(REFIID id, void** object) override {
    if (!object) return E_POINTER;
    *object = id == __uuidof(IUnknown) || id == __uuidof(IClassFactory) ? this : nullptr;
    return *object ? S_OK : E_NOINTERFACE;
  }

  // There is one, which lasts as long as the library.
  ULONG STDMETHODCALLTYPE AddRef() override { return 2; }
  ULONG STDMETHODCALLTYPE Release() override { return 1; }
  HRESULT STDMETHODCALLTYPE LockServer(BOOL) override { return S_OK; }

  HRESULT STDMETHODCALLTYPE CreateInstance(IUnknown* outer, REFIID id, void** object) override {
    if (outer) return CLASS_E_NOAGGREGATION;
    return guarded([&] {
      Engine* engine = new Engine;
      const HRESULT result = engine->QueryInterface(id, object);
      engine->Release();
      return result;
    });
  }
};

}  // namespace
}  // namespace spssx::sapi

STDAPI DllGetClassObject(REFCLSID wanted, REFIID id, void** object) {
  static spssx::sapi::Factory factory;
  return wanted == spssx::sapi::kEngineClass ? factory.QueryInterface(id, object) : CLASS_E_CLASSNOTAVAILABLE;
}

// espeak-ng is never unloaded, and each new copy of this library would start it again.
STDAPI DllCanUnloadNow() { return S_FALSE; }
