#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/runtime/log/log_file.h"

namespace perdix::runtime {

/// The text file `NODE.log`, with a line for each fact that a node has logged. It is for people and their scripts. No
/// node recovers from it, so it is not flushed. Throws std::system_error.
class ReadableLog {
public:
    static constexpr std::string_view ending = ".log";

    /// An empty file, in place of any that is there.
    static ReadableLog create(const std::filesystem::path& folder, const std::string& node);
    /// Goes on after the last whole line.
    static ReadableLog resume(const std::filesystem::path& folder, const std::string& node);

    void append(std::string_view lines) { file_.append(lines); }

private:
    explicit ReadableLog(LogFile file) : file_(std::move(file)) {}

    LogFile file_;
};

}  // namespace perdix::runtime
