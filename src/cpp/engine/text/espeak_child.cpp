#include "engine/text/espeak_child.h"

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <memory>

#include "simd/dispatch.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <sys/syscall.h>
#endif

namespace spssx {

namespace {

using Work = std::function<void(std::string&)>;

#if defined(_WIN32)

bool is_fault(DWORD code) {
  return code == EXCEPTION_ACCESS_VIOLATION || code == EXCEPTION_INT_DIVIDE_BY_ZERO;
}

#endif

#if defined(_MSC_VER)

bool survives(const Work& work, std::string& text) {
  __try {
    work(text);
    return true;
  } __except (is_fault(GetExceptionCode()) ? EXCEPTION_EXECUTE_HANDLER : EXCEPTION_CONTINUE_SEARCH) {
    return false;
  }
}

#elif defined(_WIN32) && defined(SPSSX_IS_X86)

// MinGW has no __try. A handler sends the faulting thread here, and this jumps back without unwinding.
void* landing[5];
std::atomic<DWORD> guarded_thread{0};  // there is one at most, as espeak-ng serves one at a time

[[noreturn]] __attribute__((noinline)) void abandon_call() { __builtin_longjmp(landing, 1); }

LONG CALLBACK on_exception(EXCEPTION_POINTERS* exception) {
  if (guarded_thread != GetCurrentThreadId() || !is_fault(exception->ExceptionRecord->ExceptionCode))
    return EXCEPTION_CONTINUE_SEARCH;
#ifdef _WIN64
  exception->ContextRecord->Rip = reinterpret_cast<DWORD64>(&abandon_call);
#else
  exception->ContextRecord->Eip = reinterpret_cast<DWORD>(&abandon_call);
#endif
  return EXCEPTION_CONTINUE_EXECUTION;
}

// Installed only for the call, so that none is left behind if this library is unloaded.
struct FaultHandler {
  FaultHandler() { guarded_thread = GetCurrentThreadId(); }
  ~FaultHandler() {
    guarded_thread = 0;
    if (handle) RemoveVectoredExceptionHandler(handle);
  }

  void* handle = AddVectoredExceptionHandler(1, on_exception);
};

__attribute__((noinline)) bool returns(const Work& work, std::string& text) {
  if (__builtin_setjmp(landing)) return false;
  work(text);
  return true;
}

bool survives(const Work& work, std::string& text) {
  const FaultHandler handler;
  return returns(work, text);
}

#else

bool survives(const Work& work, std::string& text) {
  work(text);
  return true;
}

#endif

#ifndef _WIN32

constexpr int kCpuSeconds = 1, kSeconds = 3, kTries = 3;
constexpr int kFatalSignals[]{SIGSEGV, SIGBUS, SIGABRT, SIGILL, SIGFPE, SIGTRAP, SIGPROF, SIGALRM};

enum class Outcome { kFailed, kDone, kStalled };

struct Reply {
  Outcome outcome;
  std::size_t size;
  char text[1 << 16];
};

Reply* child_reply;  // set in the child alone

#ifdef __GLIBC__
// Unlike fork, this runs none of the host's handlers, and the host's SIGCHLD and wait never see the child.
pid_t copy_process() { return pid_t(syscall(SYS_clone, 0, 0, 0, 0, 0)); }
constexpr int kWaitFlags = __WALL;
#else
pid_t copy_process() { return fork(); }
constexpr int kWaitFlags = 0;
#endif

// With no core dump, and no crash handler of the host's.
void leave(int signal) {
  if (signal == SIGALRM) child_reply->outcome = Outcome::kStalled;
  _exit(0);
}

[[noreturn]] void serve(const Work& work, std::string& text, Reply& reply) {
  child_reply = &reply;
  close(STDOUT_FILENO);
  close(STDERR_FILENO);
  struct sigaction action{};
  action.sa_handler = leave;
  sigset_t endings;
  sigemptyset(&endings);
  for (const int ending : kFatalSignals) sigaction(ending, &action, nullptr), sigaddset(&endings, ending);
  const itimerval limit{{0, 0}, {kCpuSeconds, 0}};
  setitimer(ITIMER_PROF, &limit, nullptr);
  alarm(kSeconds);
  sigprocmask(SIG_UNBLOCK, &endings, nullptr);
  try {
    work(text);
    reply.size = text.copy(reply.text, sizeof reply.text);
    reply.outcome = Outcome::kDone;
  } catch (...) {  // nothing may unwind into the host's code
  }
  _exit(0);
}

// False if no child can be made.
bool run_child(const Work& work, Reply& reply) {
  std::string text;
  text.reserve(sizeof reply.text / 8);  // because another thread may hold the allocator's lock
  sigset_t all, before;
  sigfillset(&all);
  sigdelset(&all, SIGSYS);  // by which a sandbox refuses
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const pid_t child = copy_process();
  if (child == 0) serve(work, text, reply);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  while (child > 0 && waitpid(child, nullptr, kWaitFlags) < 0 && errno == EINTR) continue;
  return child > 0;
}

#endif

}  // namespace

std::optional<std::string> in_process(const Work& work) {
  std::string text;
  if (!survives(work, text)) return {};
  return text;
}

std::optional<std::string> in_child(const std::function<void(std::string&)>& work) {
#ifndef _WIN32
  const char* forbidden = std::getenv("SPSSX_ESPEAK_IN_PROCESS");
  for (int tried = 1; !forbidden || !*forbidden; ++tried) {
    void* shared = mmap(nullptr, sizeof(Reply), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANON, -1, 0);
    if (shared == MAP_FAILED) break;
    const std::unique_ptr<Reply, void (*)(Reply*)> reply(
        static_cast<Reply*>(shared), [](Reply* mapped) { munmap(mapped, sizeof(Reply)); });
    if (!run_child(work, *reply)) break;
    if (reply->outcome == Outcome::kDone) return std::string(reply->text, reply->size);
    // A child that stalls has met a lock that some other thread held, and the next one will not.
    if (reply->outcome == Outcome::kFailed || tried == kTries) return {};
  }
#endif
  return in_process(work);
}

}  // namespace spssx
