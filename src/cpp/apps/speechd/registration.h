// Registers this module with a user's Speech Dispatcher, and changes nothing else.
//
// The server loads every module in the user's own folder, unless its configuration has an AddModule line; so
// a link there is usually all it takes. Whatever more is needed goes between two marks in the user's
// speechd.conf.
#pragma once

#include <string>

namespace spssx::apps {

// Gives the link's path. Both throw if they cannot.
std::string register_module(bool as_default);
bool unregister_module();  // whether there was anything to undo

}  // namespace spssx::apps
