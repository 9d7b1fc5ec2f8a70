#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "core/runtime/descriptor.h"

namespace perdix::runtime {

/// Where logs go unless the user names a folder.
std::filesystem::path scratchFolder();

struct LogPlace {
    std::filesystem::path folder;
    /// If it is empty the file has no name, so it vanishes with the process, however that ends.
    std::string name;
};

/// A file that grows at its end, or is replaced as a whole. No link leads its writing out of the folder. Throws
/// std::system_error.
class LogFile {
public:
    /// What the name of a file ends in while it is written to replace another.
    static constexpr std::string_view draftEnding = ".new";

    /// Takes the place of any file of that name, as `replace` does. Makes the folder if it is missing.
    static LogFile create(LogPlace place, std::string_view content);
    /// Opens a file that is there, and leaves it as it is.
    static LogFile open(LogPlace place);

    /// For messages: its path, or "in FOLDER".
    std::string describe() const;
    bool isInMemory() const;
    std::uint64_t size() const { return size_; }
    /// Everything from that offset on.
    std::string read(std::uint64_t from = 0) const;

    /// The bytes outlast the process, but not a loss of power until `flush` has returned.
    void append(std::string_view bytes);
    void flush();
    /// Cuts the file to that size, and makes it durable with its name.
    void keepFirst(std::uint64_t size);
    /// A crash at any point leaves either the old content or the new, and the new is durable when this returns.
    void replace(std::string_view content);

private:
    explicit LogFile(LogPlace place) : place_(std::move(place)) {}

    std::filesystem::path path() const { return place_.folder / place_.name; }
    [[noreturn]] void fail(const std::string& verb) const;

    LogPlace place_;
    std::unique_ptr<Descriptor> file_;
    std::uint64_t size_ = 0;
};

}  // namespace perdix::runtime
