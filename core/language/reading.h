#pragma once

#include <filesystem>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"

namespace perdix::language {

/// The same for all paths that lead to one file.
std::filesystem::path identityOf(const std::filesystem::path& path);

/// The files that a program from someone else may include.
struct IncludeFence {
    /// They must be within it, once all links are followed.
    std::filesystem::path folder;
    std::vector<std::filesystem::path> forbidden;

    /// Empty if the file may be read.
    std::string objectionTo(const std::filesystem::path& file) const;
};

/// Keeps the files and the rules of one program, in any dialect, within their limits.
class Reading {
public:
    explicit Reading(const Limits& limits, const IncludeFence* fence = nullptr) : limits_(limits), fence_(fence) {}

    const Limits& limits() const { return limits_; }

    /// Around the parsing of each file.
    void enter(const SourcePtr& source);
    void leave() { chain_.pop_back(); }

    /// These throw FatalSyntaxError. A kept text stands in for that of the file.
    Outcome<SourcePtr> include(const std::filesystem::path& path, const SourceRange& place,
                               const std::string* kept = nullptr);
    void countInclude(const SourceRange& place);
    void countRule(const SourceRange& place);

private:
    Limits limits_;
    const IncludeFence* fence_;
    std::vector<std::filesystem::path> chain_;
    std::size_t bytes_ = 0;
    std::size_t includes_ = 0;
    std::size_t rules_ = 0;
};

}  // namespace perdix::language
