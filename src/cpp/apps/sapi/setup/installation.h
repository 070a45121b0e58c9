// Makes the voices known to SAPI, for 64-bit and 32-bit programs. Both need an administrator's rights.
//
// SAPI's list of voices serves every account, the sign-in screen's too. So the engine is copied to Program
// Files, where no other program of the user's can replace it.
#pragma once

#include <string>

namespace spssx::sapi {

// Each gives a report for the user, or throws. `folder` holds the user's named voices.
std::string register_voices(const std::string& folder);
std::string unregister_voices();

}  // namespace spssx::sapi
