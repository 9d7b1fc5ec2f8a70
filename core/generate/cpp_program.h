// A program as C++. docs/internals/compiler.md tells what is generated, and why.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/engine/executable.h"
#include "core/language/terms.h"

namespace perdix::generate {

struct GeneratedFile {
    /// A relative one.
    std::filesystem::path path;
    std::string text;
};

/// Only this one is compiled. It includes the others, and the runtime's headers by their paths from `core` on.
inline constexpr const char* mainSource = "protocol/program.cpp";

struct CppProgram {
    std::vector<GeneratedFile> files;
    /// By ComponentId, the channels whose messages are each a tick of their own.
    IdVector<ComponentId, std::vector<ChannelId>> linearChannels{};
    /// The same for those whose messages go to a shared table.
    IdVector<ComponentId, std::vector<ChannelId>> keyedChannels{};
};

/// `watched` are the relations whose facts the controller of a run will ask for.
CppProgram generateCpp(const Executable& executable, const Names& watched = {});

}  // namespace perdix::generate
