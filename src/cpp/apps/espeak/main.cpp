// spssx-espeak.exe: lends the folder's 64-bit espeak-ng to the SAPI engine in a 32-bit program.
#include "apps/places.h"
#include "engine/text/espeak_relay.h"

int wmain() {
  const std::filesystem::path library = spssx::apps::own_file().parent_path() / "espeak-ng" / "espeak-ng.dll";
  spssx::serve_relay(library.u8string());
  return 0;
}
