#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace perdix {

struct SourceFile {
    /// What messages call the file. Includes are relative to it.
    std::filesystem::path path;
    /// UTF-8, with `\n` line ends.
    std::string text;
};

using SourcePtr = std::shared_ptr<const SourceFile>;

SourcePtr makeSource(std::filesystem::path path, std::string text);

/// Whether a byte of UTF-8 is any but the first of its character.
inline bool continuesCharacter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

/// Both count from 1. Columns count characters, not bytes.
struct Position {
    int line = 1;
    int column = 1;
};

/// The bytes [begin, end) of a file. Generated syntax has no file.
struct SourceRange {
    SourcePtr file;
    std::size_t begin = 0;
    std::size_t end = 0;

    bool known() const { return file != nullptr; }
    Position start() const;
    Position finish() const;
    std::string_view text() const;
    /// The whole line on which the range starts, without its line end.
    std::string_view firstLine() const;
    SourceRange through(const SourceRange& last) const { return {file, begin, last.end}; }
};

}  // namespace perdix
