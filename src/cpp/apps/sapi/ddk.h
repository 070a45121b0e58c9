// The part of SAPI 5 that only engines see, which MinGW does not declare, and what names this engine.
#pragma once

#include <windows.h>
// These need windows.h before them.
#include <mmsystem.h>
#include <objbase.h>
#include <sapi.h>

namespace spssx::sapi {

struct SPVTEXTFRAG {
  SPVTEXTFRAG* pNext;
  SPVSTATE State;
  LPCWSTR pTextStart;
  ULONG ulTextLen;
  ULONG ulTextSrcOffset;
};

enum SPVSKIPTYPE { SPVST_SENTENCE = 1 };
enum SPVESACTIONS { SPVES_ABORT = 1, SPVES_SKIP = 2, SPVES_RATE = 4, SPVES_VOLUME = 8 };

struct ISpTTSEngineSite : ISpEventSink {
  virtual DWORD STDMETHODCALLTYPE GetActions() = 0;
  virtual HRESULT STDMETHODCALLTYPE Write(const void* bytes, ULONG size, ULONG* written) = 0;
  virtual HRESULT STDMETHODCALLTYPE GetRate(long* rate) = 0;
  virtual HRESULT STDMETHODCALLTYPE GetVolume(USHORT* volume) = 0;
  virtual HRESULT STDMETHODCALLTYPE GetSkipInfo(SPVSKIPTYPE* type, long* count) = 0;
  virtual HRESULT STDMETHODCALLTYPE CompleteSkip(long skipped) = 0;
};

struct ISpTTSEngine : IUnknown {
  virtual HRESULT STDMETHODCALLTYPE Speak(DWORD flags, REFGUID format_id, const WAVEFORMATEX* format,
                                          const SPVTEXTFRAG* fragments, ISpTTSEngineSite* site) = 0;
  virtual HRESULT STDMETHODCALLTYPE GetOutputFormat(const GUID* wanted_id, const WAVEFORMATEX* wanted,
                                                    GUID* format_id, WAVEFORMATEX** format) = 0;
};

constexpr GUID kEngineInterface{0xa74d7c8e, 0x4cc5, 0x4f2f, {0xa6, 0xeb, 0x80, 0x4d, 0xee, 0x18, 0x50, 0x0e}};
constexpr GUID kWaveFormat{0xc31adbae, 0x527f, 0x4ff5, {0xa2, 0x30, 0xf6, 0x2b, 0xb6, 0x1f, 0xf7, 0x0c}};

constexpr GUID kEngineClass{0x5e0c1f3a, 0x7b64, 0x4d29, {0x9a, 0x57, 0x2f, 0xd8, 0x41, 0xc6, 0xe3, 0x0b}};

// Values of a voice's token: its name, and the voice folder of the user who registered it.
constexpr wchar_t kVoiceValue[] = L"Voice", kFolderValue[] = L"VoiceFolder";

inline WAVEFORMATEX mono_pcm(DWORD rate) {
  WAVEFORMATEX format{};
  format.wFormatTag = WAVE_FORMAT_PCM;
  format.nChannels = 1;
  format.wBitsPerSample = 16;
  format.nBlockAlign = 2;
  format.nSamplesPerSec = rate;
  format.nAvgBytesPerSec = 2 * rate;
  return format;
}

}  // namespace spssx::sapi
