#include "apps/sapi/setup/installation.h"

#include <cstdio>

#include "apps/installed_voices.h"
#include "apps/sapi/ddk.h"
// This needs windows.h before it.
#include <shlobj.h>

namespace spssx::sapi {
namespace {

namespace fs = std::filesystem;
using apps::Failure;

constexpr wchar_t kTokens[] = L"SOFTWARE\\Microsoft\\Speech\\Voices\\Tokens", kTokenPrefix[] = L"spssx-";
constexpr wchar_t kClasses[] = L"SOFTWARE\\Classes\\CLSID";

constexpr struct {
  REGSAM view;
  const wchar_t* engine;
} kViews[]{{KEY_WOW64_64KEY, L"spssx-sapi.dll"}, {KEY_WOW64_32KEY, L"spssx-sapi32.dll"}};

// Only these are copied or removed, with the voices, since either folder may hold other things too.
constexpr const wchar_t* kNeeded[]{L"spssx-sapi.dll", L"spssx-sapi32.dll", L"spssx-espeak.exe",
                                   L"builtin.spssx",  L"espeak-ng",        L"Unregister voices.exe",
                                   L"LICENSE.txt"};

std::wstring wide(const std::string& text) { return fs::u8path(text).wstring(); }

class Key {
 public:
  Key(HKEY parent, const std::wstring& name, REGSAM view) : view_(view) {
    constexpr REGSAM kRights = KEY_READ | KEY_WRITE;
    if (RegCreateKeyExW(parent, name.c_str(), 0, nullptr, 0, kRights | view, nullptr, &key_, nullptr))
      throw Failure("The registry cannot be changed; an administrator has to allow it.");
  }
  Key(const Key&) = delete;
  ~Key() { RegCloseKey(key_); }

  Key child(const std::wstring& name) const { return {key_, name, view_}; }

  void set(const wchar_t* name, const std::wstring& value) const {
    const auto size = DWORD((value.size() + 1) * sizeof(wchar_t));
    if (RegSetValueExW(key_, name, 0, REG_SZ, reinterpret_cast<const BYTE*>(value.c_str()), size))
      throw Failure("The registry cannot be written to.");
  }

  // Those whose names start so, with all below them. Whether there were any.
  bool remove_children(const std::wstring& prefix) const {
    std::vector<std::wstring> names;
    wchar_t name[256];
    for (DWORD index = 0; RegEnumKeyW(key_, index, name, DWORD(std::size(name))) == ERROR_SUCCESS; ++index)
      if (_wcsnicmp(name, prefix.c_str(), prefix.size()) == 0) names.push_back(name);
    for (const std::wstring& found : names) {
      child(found).remove_children(L"");
      if (RegDeleteKeyExW(key_, found.c_str(), view_, 0))
        throw Failure("A voice cannot be taken from the registry.");
    }
    return !names.empty();
  }

 private:
  HKEY key_ = nullptr;
  REGSAM view_;
};

std::wstring class_name() {
  wchar_t name[40];
  StringFromGUID2(kEngineClass, name, int(std::size(name)));
  return name;
}

// Not plain "spssx", which is where someone may well unpack the zip, with voices that they have nowhere else.
fs::path installed_folder() {
  wchar_t programs[MAX_PATH];
  if (FAILED(SHGetFolderPathW(nullptr, CSIDL_PROGRAM_FILES, nullptr, SHGFP_TYPE_CURRENT, programs)))
    throw Failure("Windows does not say where Program Files is.");
  return fs::path(programs) / "spssx-sapi";
}

// A library that some program has loaded cannot be deleted, but it can be moved aside until Windows restarts.
void discard(const fs::path& path) {
  std::error_code error;
  if (fs::is_directory(fs::symlink_status(path, error))) {
    const std::vector<fs::path> inside(fs::directory_iterator(path), fs::directory_iterator{});
    for (const fs::path& entry : inside) discard(entry);
  }
  fs::remove(path, error);
  if (!error || fs::is_directory(path, error)) return;
  const fs::path aside =
      installed_folder() / (L"old-" + std::to_wstring(GetTickCount64()) + path.filename().wstring());
  if (MoveFileW(path.c_str(), aside.c_str()))
    MoveFileExW(aside.c_str(), nullptr, MOVEFILE_DELAY_UNTIL_REBOOT);
}

void remove_engine(const fs::path& folder) {
  for (const wchar_t* name : kNeeded) discard(folder / name);
  discard(folder / "voices");
  RemoveDirectoryW(folder.c_str());
}

void copy_engine(const fs::path& from, const fs::path& to) {
  for (const wchar_t* name : kNeeded)
    if (!fs::exists(from / name))
      throw Failure((from / name).u8string() + " is missing; unpack the whole zip file, and try again.");
  if (fs::exists(to) && fs::equivalent(from, to)) return;
  remove_engine(to);
  fs::create_directories(to / "voices");
  for (const wchar_t* name : kNeeded) fs::copy(from / name, to / name, fs::copy_options::recursive);
  for (const auto& voice : voices_in((from / "voices").u8string())) {
    const fs::path file = fs::u8path(voice.second);
    fs::copy_file(file, to / "voices" / file.filename());
  }
}

// In hexadecimal. SAPI insists on one, so a voice whose language Windows does not know gets the user's.
std::wstring language_number(const InstalledVoice& voice) {
  const std::string tag = voice.language_tag();
  LANGID number = GetUserDefaultLangID();
  for (const std::string& name : {tag.substr(0, tag.find('-')), tag}) {
    wchar_t locale[LOCALE_NAME_MAX_LENGTH] = {};
    if (!ResolveLocaleName(wide(name).c_str(), locale, LOCALE_NAME_MAX_LENGTH) || !*locale) continue;
    const LANGID found = LANGIDFROMLCID(LocaleNameToLCID(locale, 0));
    if (PRIMARYLANGID(found) != LANG_NEUTRAL && PRIMARYLANGID(found) != LANG_INVARIANT) number = found;
  }
  char digits[8];
  std::snprintf(digits, sizeof digits, "%X", unsigned(number));
  return wide(digits);
}

void add_token(const Key& tokens, const InstalledVoice& voice, const std::string& folder) {
  const std::wstring name = wide(voice.name), shown = L"spssx " + name;
  const Key token = tokens.child(kTokenPrefix + name);
  token.set(nullptr, shown);
  token.set(L"CLSID", class_name());
  token.set(kVoiceValue, name);
  token.set(kFolderValue, wide(folder));
  const Key attributes = token.child(L"Attributes");
  attributes.set(L"Name", shown);
  attributes.set(L"Language", language_number(voice));
  attributes.set(L"Vendor", L"spssx");
  // A voice file says neither, and a program may expect every voice to have both.
  attributes.set(L"Gender", L"Neutral");
  attributes.set(L"Age", L"Adult");
}

}  // namespace

std::string register_voices(const std::string& folder) {
  const fs::path installed = installed_folder();
  copy_engine(apps::own_file().parent_path(), installed);
  apps::InstalledVoices voices(
      {folder, (installed / "voices").u8string(), (installed / "builtin.spssx").u8string()});
  const VoiceList& list = voices.list();
  for (const auto& [view, engine] : kViews) {
    const Key server = Key(HKEY_LOCAL_MACHINE, kClasses, view).child(class_name() + L"\\InprocServer32");
    server.set(nullptr, (installed / engine).wstring());
    server.set(L"ThreadingModel", L"Both");
    const Key tokens(HKEY_LOCAL_MACHINE, kTokens, view);
    tokens.remove_children(kTokenPrefix);
    for (const InstalledVoice& voice : list)
      if (voice.problem.empty()) add_token(tokens, voice, folder);
  }
  std::string names, problems;
  for (const InstalledVoice& voice : list) {
    if (voice.problem.empty())
      names += "\nspssx " + voice.name;
    else
      problems += "\nLeft out: " + voice.problem;
  }
  return "Programs that use SAPI 5 offer these voices when they next start:" + names + problems;
}

std::string unregister_voices() {
  bool registered = false;
  for (const auto& entry : kViews) {
    registered |= Key(HKEY_LOCAL_MACHINE, kTokens, entry.view).remove_children(kTokenPrefix);
    registered |= Key(HKEY_LOCAL_MACHINE, kClasses, entry.view).remove_children(class_name());
  }
  remove_engine(installed_folder());
  return registered ? "The spssx voices are no longer registered. Your own voice files are untouched."
                    : "No spssx voice was registered.";
}

}  // namespace spssx::sapi
