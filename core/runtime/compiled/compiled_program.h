// A program as generated C++, once that has been built: linked into an exported server, or loaded as a module.
#pragma once

#include <filesystem>
#include <memory>

#include "core/engine/compiled/search_function.h"
#include "core/engine/executable.h"
#include "core/language/terms.h"

namespace perdix::runtime::compiled {

class Handlers;
struct HandlerPorts;

struct CompiledComponent {
    engine::compiled::SearchFunctions searches{};
    /// Null if it has no handler.
    std::unique_ptr<Handlers> (*makeHandlers)(const HandlerPorts&) = nullptr;
};

struct CompiledProgram {
    /// Of what it was generated from. The code refers to tables and channels by their numbers, so it fits nothing else.
    std::int64_t fingerprint = 0;
    /// By ComponentId.
    std::span<const CompiledComponent> components{};
};

/// Comments, the number of clients and the keys make no difference. `watched` are the relations whose facts the
/// controller will ask for.
std::int64_t fingerprintOf(const Executable& executable, const Names& watched);

/// The C function by which generated code gives its `const CompiledProgram*`.
inline constexpr const char* entryPoint = "perdixCompiledProgram";

/// The module stays loaded until the process ends. Throws Failure.
const CompiledProgram& loadModule(const std::filesystem::path& module);

}  // namespace perdix::runtime::compiled
