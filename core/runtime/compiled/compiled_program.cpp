#include "core/runtime/compiled/compiled_program.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include "core/engine/crypto.h"
#include "core/language/failure.h"
#include "core/language/parse/lexer.h"
#include "core/language/printer.h"

namespace perdix::runtime::compiled {

std::int64_t fingerprintOf(const Executable& executable, const Names& watched) {
    const std::string text = printProgram(executable.program(), Notation::Compact);
    std::string content = PERDIX_VERSION + std::string(executable.options().showsEveryFact ? " all" : " some");
    for (const std::string& name : watched) content.append(" ").append(name);
    for (const std::string_view token : language::tokenTextsOf(text)) content.append("\n").append(token);
    return engine::digest(content);
}

const CompiledProgram& loadModule(const std::filesystem::path& module) {
    void* library = dlopen(module.c_str(), RTLD_NOW | RTLD_LOCAL);
    void* function = library ? dlsym(library, entryPoint) : nullptr;
    if (!function) throw Failure(fmt::format("cannot load the compiled program: {}", dlerror()));
    return *reinterpret_cast<const CompiledProgram* (*)()>(function)();
}

}  // namespace perdix::runtime::compiled
