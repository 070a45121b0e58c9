// Lets the host stop a long kernel.
#pragma once

namespace spssx {

// `hook` throws if the calling thread should stop.
void set_interrupt_hook(void (*hook)());

// Long kernels call this from an outer loop. It reads the clock, and runs the hook ten times a second.
void check_interrupt();

}  // namespace spssx
