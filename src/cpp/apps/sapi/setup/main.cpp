// "Register voices.exe" and, built with SPSSX_UNREGISTER, "Unregister voices.exe".
//
// --quiet prints the report, and shows no window. --voices FOLDER stands for the user's voice folder.
#include <windows.h>
// These need windows.h before them.
#include <shellapi.h>
#include <shlobj.h>

#include <cstdio>

#include "apps/library.h"
#include "apps/places.h"
#include "apps/sapi/setup/installation.h"

namespace spssx::sapi {
namespace {

namespace fs = std::filesystem;

// The administrator may be another account, with another voice folder, so this user's is handed on.
int run_as_administrator(const fs::path& folder, bool quiet) {
  const fs::path program = apps::own_file();
  // The last dot keeps a final backslash from escaping the quote.
  const std::wstring arguments =
      L"--elevated --voices \"" + (fs::absolute(folder) / ".").wstring() + (quiet ? L"\" --quiet" : L"\"");
  SHELLEXECUTEINFOW launch{};
  launch.cbSize = sizeof launch;
  launch.fMask = SEE_MASK_NOCLOSEPROCESS;
  launch.lpVerb = L"runas";
  launch.lpFile = program.c_str();
  launch.lpParameters = arguments.c_str();
  launch.nShow = SW_SHOWNORMAL;
  if (!ShellExecuteExW(&launch) || !launch.hProcess)
    throw apps::Failure("Nothing was changed, because that needs an administrator's permission.");
  DWORD status = 1;
  WaitForSingleObject(launch.hProcess, INFINITE);
  GetExitCodeProcess(launch.hProcess, &status);
  CloseHandle(launch.hProcess);
  return int(status);
}

int run(const std::vector<std::wstring>& words) {
  const auto find = [&](const wchar_t* flag) { return std::find(words.begin(), words.end(), flag); };
  const bool quiet = find(L"--quiet") != words.end();
  std::string report;
  int status = 0;
  try {
    const auto given = find(L"--voices");
    const fs::path folder =
        words.end() - given > 1 ? fs::path(given[1]) : fs::u8path(apps::usual_voice_places().own);
    if (!IsUserAnAdmin() && find(L"--elevated") == words.end()) return run_as_administrator(folder, quiet);
#ifdef SPSSX_UNREGISTER
    report = unregister_voices();
#else
    report = register_voices(fs::absolute(folder).lexically_normal().u8string());
#endif
  } catch (const std::exception& error) {
    report = error.what();
    status = 1;
  }
  std::wstring text(report.size(), 0);
  MultiByteToWideChar(CP_UTF8, 0, report.data(), int(report.size()), text.data(), int(text.size()));
  if (quiet)
    std::puts(report.c_str());
  else
    MessageBoxW(nullptr, text.c_str(), L"spssx",
                MB_SETFOREGROUND | (status ? MB_ICONERROR : MB_ICONINFORMATION));
  return status;
}

}  // namespace
}  // namespace spssx::sapi

int WINAPI wWinMain(HINSTANCE, HINSTANCE, wchar_t*, int) {
  int count = 0;
  wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &count);
  return spssx::sapi::run({words, words + count});
}
