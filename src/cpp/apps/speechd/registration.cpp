#include "apps/speechd/registration.h"

#include <glob.h>
#include <strings.h>
#include <unistd.h>

#include <filesystem>
#include <optional>

#include "apps/library.h"
#include "apps/places.h"
#include "engine/text/pieces.h"

namespace spssx::apps {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kBegin = "# spssx: from here. `spssx speechd unregister` removes these lines.";
constexpr std::string_view kEnd = "# spssx: to here.";
constexpr int kDeepestInclude = 8;

fs::path folder_of(const char* name, const char* otherwise) {
  const std::string chosen = environment_variable(name);
  if (chosen.empty() && environment_variable("HOME").empty())
    throw Failure("HOME is not set, so your settings cannot be found.");
  return chosen.empty() ? fs::path(environment_variable("HOME")) / otherwise : fs::path(chosen);
}

// The server's own spelling: it finds nothing unless the data folder exists too.
fs::path module_link() {
  return folder_of("XDG_DATA_HOME", ".local/share") / "../libexec/speech-dispatcher-modules/sd_spssx";
}

fs::path user_configuration() {
  return folder_of("XDG_CONFIG_HOME", ".config") / "speech-dispatcher/speechd.conf";
}

fs::path system_configuration() {
  const std::string folders = environment_variable("PATH");
  for (const std::string_view folder : split_at<char>(folders, ':')) {
    const fs::path server = fs::path(folder) / "speech-dispatcher";
    if (access(server.c_str(), X_OK) != 0 || !fs::is_regular_file(server)) continue;
    const fs::path beside =
        fs::canonical(server).parent_path().parent_path() / "etc/speech-dispatcher/speechd.conf";
    return fs::is_regular_file(beside) ? beside : "/etc/speech-dispatcher/speechd.conf";
  }
  throw Failure("Speech Dispatcher is not installed; install the package speech-dispatcher first.");
}

// Nothing if there is no such file. One that cannot be read must not be taken for none, and replaced.
std::optional<std::string> user_content() {
  const fs::path path = user_configuration();
  const std::optional<std::string> content = read_file(path);
  if (!content && fs::exists(path)) throw Failure(path.string() + " cannot be read; check its permissions.");
  return content;
}

// With the line endings that saving put before and after it.
std::string without_our_part(std::string content) {
  while (true) {
    std::size_t start = content.find(kBegin), end = content.find(kEnd, start);
    if (end == content.npos) return content;
    if (start > 0 && content[start - 1] == '\n') --start;
    end += kEnd.size();
    if (content.compare(end, 2, "\r\n") == 0) ++end;
    if (content.compare(end, 1, "\n") == 0) ++end;
    const bool would_join_lines = start > 0 && end < content.size() && content[start - 1] != '\n';
    content.replace(start, end - start, would_join_lines ? "\n" : "");
  }
}

// The user's configuration without our part. Nothing if they have written none.
std::optional<std::string> own_lines() {
  const std::optional<std::string> content = user_content();
  if (!content) return {};
  const std::string rest = without_our_part(*content);
  if (content->rfind(kBegin, 0) != 0) return rest;
  // We made the file, and what they have added since relies on our Include.
  if (rest.find_first_not_of(" \t\r\n") == rest.npos) return {};
  const std::size_t include = content->find("\nInclude ");
  if (include >= content->find(kEnd)) return rest;
  return content->substr(include + 1, content->find('\n', include + 1) - include) + rest;
}

std::vector<fs::path> files_matching(const fs::path& pattern) {
  glob_t found{};
  std::vector<fs::path> files;
  if (glob(pattern.c_str(), 0, nullptr, &found) == 0)
    files.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return files;
}

bool lists_modules(const std::string& configuration, const fs::path& folder, int depth = 0) {
  for (std::string_view line : split_at<char>(configuration, '\n')) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    const std::string directive(line.substr(0, line.find_first_of(" \t")));
    if (strcasecmp(directive.c_str(), "AddModule") == 0) return true;
    if (strcasecmp(directive.c_str(), "Include") != 0 || depth == kDeepestInclude) continue;
    line.remove_prefix(std::min(line.find_first_not_of(" \t\"'", directive.size()), line.size()));
    line = line.substr(0, line.find_first_of("\"'\r"));
    for (const fs::path& file : files_matching(folder / line.substr(0, line.find_last_not_of(" \t") + 1)))
      if (lists_modules(read_file(file).value_or(""), folder, depth + 1)) return true;
  }
  return false;
}

std::string in_quotes(const std::string& path) {
  if (path.find_first_of("\r\n") != path.npos || path.find("${") != path.npos)
    throw Failure("'" + path + "' cannot be named in speechd.conf; choose a plainer folder.");
  std::string text = "\"";
  for (const char sign : path) {
    if (sign == '"' || sign == '\\') text += '\\';
    text += sign;
  }
  return text + '"';
}

// Whether the file changed.
bool save(const std::optional<std::string>& own, const std::string& lines) {
  std::optional<std::string> content = own;
  if (!lines.empty())
    content = (own ? *own + '\n' : "") + std::string(kBegin) + '\n' + lines + std::string(kEnd) + '\n';
  if (content == user_content()) return false;
  if (content)
    replace_file(user_configuration(), *content);
  else
    fs::remove(user_configuration());
  return true;
}

}  // namespace

std::string register_module(bool as_default) {
  const fs::path link = module_link(), system = system_configuration();
  if (fs::exists(fs::symlink_status(link)) && !fs::is_symlink(link))
    throw Failure(link.string() + " is in the way; remove it, and register again.");
  const std::optional<std::string> own = own_lines();
  std::string lines;
  if (lists_modules(own ? *own : read_file(system).value_or(""), system.parent_path()))
    lines += "AddModule \"spssx\" " + in_quotes(link) + " \"spssx.conf\"\n";
  if (as_default) lines += "DefaultModule spssx\n";
  // A user's file replaces the system's.
  if (!lines.empty() && !own && fs::is_regular_file(system))
    lines = "Include " + in_quotes(system) + '\n' + lines;
  fs::create_directories(folder_of("XDG_DATA_HOME", ".local/share"));
  fs::create_directories(link.parent_path());
  save(own, lines);
  fs::remove(link);
  fs::create_symlink(own_file(), link);
  return fs::canonical(link.parent_path()) / link.filename();
}

bool unregister_module() {
  const bool changed = save(own_lines(), "");
  const bool linked = fs::is_symlink(module_link());
  if (linked) fs::remove(module_link());
  return changed || linked;
}

}  // namespace spssx::apps
