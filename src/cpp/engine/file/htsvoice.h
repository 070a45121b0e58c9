// The .htsvoice format of hts_engine, version 1.0.
#pragma once

#include "engine/file/archive.h"

namespace spssx {

// The same voice as entries of our own format, so that it speaks by the same code as any other. Throws
// std::invalid_argument with the reason if the file is cut short or inconsistent.
std::shared_ptr<const Archive> read_htsvoice(std::string_view bytes);

}  // namespace spssx
