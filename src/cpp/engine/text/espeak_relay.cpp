#include "engine/text/espeak_relay.h"

#ifdef _WIN32

#include <windows.h>

#include <filesystem>
#include <vector>

#include "engine/error.h"
#include "engine/text/espeak.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

// A packet is its size and its bytes. A request is three: the notation, the language and the text. An answer
// is one, which starts with one of these.
constexpr char kAnswered = 'a', kCrashed = 'c', kRefused = 'r';

bool send_packet(HANDLE pipe, const std::string& content) {
  const auto size = DWORD(content.size());
  const std::string packet = std::string(reinterpret_cast<const char*>(&size), sizeof size) + content;
  DWORD written = 0;
  return WriteFile(pipe, packet.data(), DWORD(packet.size()), &written, nullptr) && written == packet.size();
}

bool receive_bytes(HANDLE pipe, char* bytes, DWORD size) {
  for (DWORD got = 0, more = 0; got < size; got += more)
    if (!ReadFile(pipe, bytes + got, size - got, &more, nullptr) || more == 0) return false;
  return true;
}

std::optional<std::string> receive_packet(HANDLE pipe) {
  constexpr DWORD kLargestPacket = 1 << 20;
  DWORD size = 0;
  if (!receive_bytes(pipe, reinterpret_cast<char*>(&size), sizeof size) || size > kLargestPacket) return {};
  std::string content(size, '\0');
  if (!receive_bytes(pipe, content.data(), size)) return {};
  return content;
}

// The program inherits these two handles and no others of the host's.
bool start_program(const std::wstring& program, HANDLE input, HANDLE output) {
  HANDLE inherited[]{input, output};
  for (HANDLE handle : inherited) SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  SIZE_T size = 0;
  InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
  std::vector<char> attributes(size);
  STARTUPINFOEXW startup{};
  startup.StartupInfo.cb = sizeof startup;
  startup.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
  startup.StartupInfo.hStdInput = input;
  startup.StartupInfo.hStdOutput = output;
  startup.lpAttributeList = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(attributes.data());
  if (!InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size)) return false;
  PROCESS_INFORMATION process{};
  const bool started =
      UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, inherited,
                                sizeof inherited, nullptr, nullptr) &&
      CreateProcessW(program.c_str(), nullptr, nullptr, nullptr, TRUE,
                     DETACHED_PROCESS | EXTENDED_STARTUPINFO_PRESENT, nullptr, nullptr, &startup.StartupInfo,
                     &process);
  DeleteProcThreadAttributeList(startup.lpAttributeList);
  if (started) {
    CloseHandle(process.hThread);
    CloseHandle(process.hProcess);
  }
  return started;
}

}  // namespace

EspeakRelay::EspeakRelay(std::string program) : program_(std::move(program)) { start(); }

void EspeakRelay::start() {
  HANDLE input = nullptr, output = nullptr;
  const bool started = CreatePipe(&input, &requests_, nullptr, 0) &&
                       CreatePipe(&answers_, &output, nullptr, 0) &&
                       start_program(std::filesystem::u8path(program_).wstring(), input, output);
  for (HANDLE handle : {input, output})
    if (handle) CloseHandle(handle);
  const std::optional<std::string> greeting = started ? receive_packet(answers_) : std::nullopt;
  if (!greeting || (*greeting)[0] != kAnswered) {
    hang_up();
    throw Error(greeting && !greeting->empty() ? greeting->substr(1) : program_ + " cannot be started.",
                Fault::kNoPhonemiser);
  }
  const std::size_t gap = greeting->find(' ');
  version = greeting->substr(1, gap - 1);
  data = greeting->substr(gap + 1);
}

// The program ends when its input does.
void EspeakRelay::hang_up() {
  for (HANDLE* pipe : {&requests_, &answers_}) {
    if (*pipe) CloseHandle(*pipe);
    *pipe = nullptr;
  }
}

std::optional<std::string> EspeakRelay::phonemise(std::u32string_view piece, const std::string& language,
                                                  Notation notation) {
  if (!requests_) start();
  const bool sent = send_packet(requests_, {char(notation)}) && send_packet(requests_, language) &&
                    send_packet(requests_, unicode::encode(piece));
  const std::optional<std::string> answer = sent ? receive_packet(answers_) : std::nullopt;
  if (answer && (*answer)[0] == kAnswered) return answer->substr(1);
  if (answer && (*answer)[0] == kRefused) throw Error(answer->substr(1), Fault::kNoPhonemiser);
  hang_up();
  return {};
}

void serve_relay(const std::string& library) {
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);  // the host would wait behind a dialogue
  const HANDLE requests = GetStdHandle(STD_INPUT_HANDLE), answers = GetStdHandle(STD_OUTPUT_HANDLE);
  std::optional<Espeak> espeak;
  try {
    espeak.emplace(library, "");
    send_packet(answers, kAnswered + espeak->version() + ' ' + espeak->data());
  } catch (const Error& error) {
    send_packet(answers, kRefused + std::string(error.what()));
    return;
  }
  while (const std::optional<std::string> notation = receive_packet(requests)) {
    const std::string language = receive_packet(requests).value_or("");
    const std::u32string piece = unicode::decode(receive_packet(requests).value_or(""));
    try {
      const std::optional<std::string> phonemes =
          espeak->phonemise(piece, language, Notation((*notation)[0]));
      send_packet(answers, (phonemes ? kAnswered : kCrashed) + phonemes.value_or(""));
    } catch (const Error& error) {
      send_packet(answers, kRefused + std::string(error.what()));
    }
  }
}

}  // namespace spssx

#endif
