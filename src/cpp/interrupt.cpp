#include "interrupt.h"

#include <atomic>
#include <chrono>

namespace spssx {
namespace {

using Clock = std::chrono::steady_clock;

std::atomic<void (*)()> interrupt_hook{nullptr};
std::atomic<void (*)(double)> progress_hook{nullptr};

bool is_due(Clock::time_point& due, int milliseconds) {
  const auto now = Clock::now();
  if (now < due) return false;
  due = now + std::chrono::milliseconds(milliseconds);
  return true;
}

}  // namespace

void set_interrupt_hook(void (*hook)()) { interrupt_hook = hook; }
void set_progress_hook(void (*hook)(double)) { progress_hook = hook; }

void check_interrupt() {
  thread_local Clock::time_point due;
  if (const auto hook = interrupt_hook.load(); hook && is_due(due, 100)) hook();
}

void report_share(double share) {
  thread_local Clock::time_point due;
  check_interrupt();
  if (const auto hook = progress_hook.load(); hook && is_due(due, 500)) hook(share);
}

}  // namespace spssx
