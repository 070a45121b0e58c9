// Lets the host stop a long kernel, and follow its progress.
#pragma once

namespace spssx {

// `hook` throws if the calling thread should stop.
void set_interrupt_hook(void (*hook)());
void set_progress_hook(void (*hook)(double share));

// Long kernels call this from an outer loop. It reads the clock, and runs the hook ten times a second.
void check_interrupt();

// The same, for a kernel that knows what share of its work is done. The host hears that twice a second.
void report_share(double share);

}  // namespace spssx
