// A program that uses the SAPI engine through COM, for test_under_wine.py. It prints one line for each event.
//
//     sapi_host site|voice TOKEN OUTPUT.raw [KEY=VALUE ...]
//
// With `voice`, the system's ISpVoice drives the engine. With `site`, this program's own site does, which
// sees events and can ask for anything. `text`, `spell`, `mark` and `silence` add fragments, to which
// `language`, `own-rate`, `own-pitch` and `own-volume` apply. `rate` and `volume` are the site's. From the
// byte `at` on, it asks for `abort`, `skip` or `new-volume`. `repeat` speaks that many times, and reports the
// memory.
#include "apps/sapi/ddk.h"
// This needs windows.h before it.
#include <psapi.h>

#include <atomic>
#include <climits>
#include <cstdio>
#include <deque>
#include <map>
#include <string>

using namespace spssx::sapi;

namespace {

constexpr DWORD kRate = 16000;

std::map<std::wstring, long> numbers{
    {L"volume", 100}, {L"own-volume", 100}, {L"at", LONG_MAX}, {L"repeat", 1}};
std::string sound;
std::atomic<long> written{0};

void require(HRESULT result, const char* what) {
  if (SUCCEEDED(result)) return;
  std::printf("failed %s %lx\n", what, static_cast<unsigned long>(result));
  std::fflush(stdout);
  ExitProcess(1);
}

HRESULT keep(const void* bytes, ULONG size, ULONG* taken) {
  if (numbers.at(L"repeat") == 1) sound.append(static_cast<const char*>(bytes), size);
  written += long(size);
  if (taken) *taken = size;
  return S_OK;
}

template <class Interface>
struct Unowned : Interface {
  ULONG STDMETHODCALLTYPE AddRef() override { return 2; }
  ULONG STDMETHODCALLTYPE Release() override { return 1; }
  HRESULT STDMETHODCALLTYPE QueryInterface(REFIID id, void** object) override {
    *object = id == __uuidof(IUnknown) || id == __uuidof(ISpStreamFormat) || id == __uuidof(IStream)
                  ? this
                  : nullptr;
    return *object ? S_OK : E_NOINTERFACE;
  }
};

struct Site final : Unowned<ISpTTSEngineSite> {
  HRESULT STDMETHODCALLTYPE AddEvents(const SPEVENT* events, ULONG count) override {
    for (const SPEVENT* event = events; event != events + count && numbers[L"repeat"] == 1; ++event) {
      const long byte = long(event->ullAudioStreamOffset);
      if (event->eEventId == SPEI_TTS_BOOKMARK)
        std::printf("mark %ld %ls %ld\n", byte, reinterpret_cast<wchar_t*>(event->lParam),
                    long(event->wParam));
      else
        std::printf("%s %ld %ld %ld\n", event->eEventId == SPEI_WORD_BOUNDARY ? "word" : "sentence", byte,
                    long(event->lParam), long(event->wParam));
    }
    return S_OK;
  }
  HRESULT STDMETHODCALLTYPE GetEventInterest(ULONGLONG* interest) override {
    *interest = SPFEI_ALL_TTS_EVENTS;
    return S_OK;
  }
  DWORD STDMETHODCALLTYPE GetActions() override {
    if (written < numbers[L"at"]) return 0;
    if (numbers.count(L"new-volume")) numbers[L"volume"] = numbers[L"new-volume"];
    return numbers.count(L"abort") ? SPVES_ABORT : numbers.count(L"skip") ? SPVES_SKIP : SPVES_VOLUME;
  }
  HRESULT STDMETHODCALLTYPE Write(const void* bytes, ULONG size, ULONG* taken) override {
    return keep(bytes, size, taken);
  }
  HRESULT STDMETHODCALLTYPE GetRate(long* rate) override {
    *rate = numbers[L"rate"];
    return S_OK;
  }
  HRESULT STDMETHODCALLTYPE GetVolume(USHORT* volume) override {
    *volume = USHORT(numbers[L"volume"]);
    return S_OK;
  }
  HRESULT STDMETHODCALLTYPE GetSkipInfo(SPVSKIPTYPE* type, long* count) override {
    *type = SPVST_SENTENCE;
    *count = numbers[L"skip"];
    return S_OK;
  }
  HRESULT STDMETHODCALLTYPE CompleteSkip(long skipped) override {
    std::printf("skipped %ld %ld\n", written.load(), skipped);
    numbers.erase(L"skip");
    return S_OK;
  }
};

struct Output final : Unowned<ISpStreamFormat> {
  HRESULT STDMETHODCALLTYPE GetFormat(GUID* id, WAVEFORMATEX** format) override {
    *id = kWaveFormat;
    *format = static_cast<WAVEFORMATEX*>(CoTaskMemAlloc(sizeof(WAVEFORMATEX)));
    **format = mono_pcm(kRate);
    return S_OK;
  }
  HRESULT STDMETHODCALLTYPE Write(const void* bytes, ULONG size, ULONG* taken) override {
    if (written >= numbers.at(L"at")) Sleep(200);  // as a sound card would, so that a purge finds it speaking
    return keep(bytes, size, taken);
  }
  HRESULT STDMETHODCALLTYPE Commit(DWORD) override { return S_OK; }
  HRESULT STDMETHODCALLTYPE Read(void*, ULONG, ULONG*) override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE Seek(LARGE_INTEGER, DWORD, ULARGE_INTEGER*) override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE SetSize(ULARGE_INTEGER) override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE CopyTo(IStream*, ULARGE_INTEGER, ULARGE_INTEGER*, ULARGE_INTEGER*) override {
    return E_NOTIMPL;
  }
  HRESULT STDMETHODCALLTYPE Revert() override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE LockRegion(ULARGE_INTEGER, ULARGE_INTEGER, DWORD) override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE UnlockRegion(ULARGE_INTEGER, ULARGE_INTEGER, DWORD) override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE Stat(STATSTG*, DWORD) override { return E_NOTIMPL; }
  HRESULT STDMETHODCALLTYPE Clone(IStream**) override { return E_NOTIMPL; }
};

template <class Interface>
Interface* create(REFCLSID kind) {
  void* object = nullptr;
  require(CoCreateInstance(kind, nullptr, CLSCTX_ALL, __uuidof(Interface), &object), "create");
  return static_cast<Interface*>(object);
}

// Each fragment stands a thousand units further on in the pretended source.
std::deque<SPVTEXTFRAG> fragments_of(wchar_t** words, wchar_t** end) {
  const std::map<std::wstring, SPVACTIONS> actions{
      {L"text", SPVA_Speak}, {L"spell", SPVA_SpellOut}, {L"mark", SPVA_Bookmark}, {L"silence", SPVA_Silence}};
  std::deque<SPVTEXTFRAG> fragments;
  for (; words != end; ++words) {
    const wchar_t* value = wcschr(*words, '=') + 1;
    const std::wstring key(*words, value - 1 - *words);
    numbers[key] = wcstol(value, nullptr, 0);
    if (!actions.count(key)) continue;
    SPVTEXTFRAG fragment{};
    fragment.State.eAction = actions.at(key);
    fragment.State.LangID = LANGID(numbers[L"language"]);
    fragment.State.RateAdj = numbers[L"own-rate"];
    fragment.State.PitchAdj.MiddleAdj = numbers[L"own-pitch"];
    fragment.State.Volume = ULONG(numbers[L"own-volume"]);
    fragment.State.SilenceMSecs = ULONG(numbers[L"silence"]);
    fragment.pTextStart = value;
    fragment.ulTextLen = ULONG(wcslen(value));
    fragment.ulTextSrcOffset = ULONG(1000 * fragments.size());
    fragments.push_back(fragment);
    if (fragments.size() > 1) fragments.end()[-2].pNext = &fragments.back();
  }
  return fragments;
}

void speak_to_site(ISpObjectToken* token, SPVTEXTFRAG& first) {
  void* object = nullptr;
  require(token->CreateInstance(nullptr, CLSCTX_ALL, kEngineInterface, &object), "engine");
  ISpTTSEngine* engine = static_cast<ISpTTSEngine*>(object);
  GUID id;
  WAVEFORMATEX* format = nullptr;
  require(engine->GetOutputFormat(nullptr, nullptr, &id, &format), "format");
  Site site;
  const std::wstring text = first.pTextStart;
  for (long count = 1; count <= numbers[L"repeat"]; ++count) {
    const std::wstring numbered = numbers[L"repeat"] > 1 ? text + std::to_wstring(count) : text;
    first.pTextStart = numbered.c_str();
    first.ulTextLen = ULONG(numbered.size());
    written = 0;
    require(engine->Speak(0, id, format, &first, &site), "speak");
    PROCESS_MEMORY_COUNTERS memory{};
    if (count % 200 == 0 && GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof memory))
      std::printf("memory %ld %lu\n", written.load(), static_cast<unsigned long>(memory.WorkingSetSize));
  }
  std::printf("released 0 %lu\n", engine->Release());
}

void speak_by_voice(ISpObjectToken* token, const wchar_t* text) {
  static Output output;
  ISpVoice* voice = create<ISpVoice>(__uuidof(SpVoice));
  require(voice->SetVoice(token), "voice");
  require(voice->SetOutput(&output, FALSE), "output");
  require(voice->SetRate(numbers[L"rate"]), "rate");
  require(voice->SetVolume(USHORT(numbers[L"volume"])), "volume");
  const bool aborts = numbers.count(L"abort");
  require(voice->Speak(text, SPF_IS_NOT_XML | (aborts ? SPF_ASYNC : 0), nullptr), "speak");
  if (!aborts) return;
  while (written < numbers.at(L"at")) Sleep(1);
  std::printf("purged %ld\n", written.load());
  require(voice->Speak(nullptr, SPF_PURGEBEFORESPEAK, nullptr), "purge");
  require(voice->WaitUntilDone(INFINITE), "wait");
}

}  // namespace

int wmain(int count, wchar_t** words) {
  std::deque<SPVTEXTFRAG> fragments = fragments_of(words + 4, words + count);
  require(CoInitializeEx(nullptr, COINIT_MULTITHREADED), "COM");
  ISpObjectToken* token = create<ISpObjectToken>(__uuidof(SpObjectToken));
  const std::wstring id =
      std::wstring(L"HKEY_LOCAL_MACHINE\\SOFTWARE\\Microsoft\\Speech\\Voices\\Tokens\\") + words[2];
  require(token->SetId(nullptr, id.c_str(), FALSE), "token");
  if (words[1] == std::wstring(L"site"))
    speak_to_site(token, fragments.front());
  else
    speak_by_voice(token, fragments.front().pTextStart);
  std::FILE* file = _wfopen(words[3], L"wb");
  std::fwrite(sound.data(), 1, sound.size(), file);
  return std::fclose(file);
}
