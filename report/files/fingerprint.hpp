#pragma once

#include <string>
#include <string_view>

namespace arcfold::report {

/// Sixteen hexadecimal digits that change when the content does. They are stored, so they are the same in
/// every build and version.
[[nodiscard]] std::string fingerprint(std::string_view content);

/// The picture with its own fingerprint near its end, in a comment that no viewer shows. The extension is
/// .svg, .html, .pdf or .png. A figure may be written into any folder, and this spares that folder a
/// manifest.
[[nodiscard]] std::string with_fingerprint(std::string picture, std::string_view extension);

/// Whether the content came from `with_fingerprint`, and has not been changed since.
[[nodiscard]] bool has_own_fingerprint(std::string_view content, std::string_view extension);

}  // namespace arcfold::report
