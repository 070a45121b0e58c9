#include "interrupt.h"

#include <atomic>
#include <chrono>

namespace spssx {
namespace {

std::atomic<void (*)()> current_hook{nullptr};

}  // namespace

void set_interrupt_hook(void (*hook)()) { current_hook = hook; }

void check_interrupt() {
  using Clock = std::chrono::steady_clock;
  thread_local Clock::time_point due;
  const auto now = Clock::now();
  if (now < due) return;
  due = now + std::chrono::milliseconds(100);
  if (const auto hook = current_hook.load()) hook();
}

}  // namespace spssx
