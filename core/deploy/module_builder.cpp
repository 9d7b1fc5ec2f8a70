#include "core/deploy/module_builder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <csignal>
#include <fstream>
#include <sstream>

#include "core/deploy/child_process.h"
#include "core/deploy/memory_file.h"
#include "core/deploy/private_folder.h"
#include "core/deploy/run_errors.h"
#include "core/deploy/user_cache.h"
#include "core/engine/crypto.h"
#include "core/generate/runtime_sources.h"

namespace perdix::deploy {
namespace {

namespace fs = std::filesystem;

/// The cache keeps those that were used last.
constexpr std::size_t mostCachedModules = 64;

std::vector<std::string> wordsIn(const char* variable) {
    const char* text = std::getenv(variable);
    std::istringstream words(text ? text : "");
    return {std::istream_iterator<std::string>(words), {}};
}

/// The compiler and its options. As for `make`, `CXX` names it and `CXXFLAGS` adds to them.
Invocation compilerCall() {
    std::vector<std::string> words = wordsIn("CXX");
    std::optional<fs::path> program;
    for (const std::string& name :
         words.empty() ? std::vector<std::string>{"g++", "c++", "clang++"} : std::vector{words.front()}) {
        if (!program) program = findProgram(name);
    }
    if (!program) {
        throw Failure(
            words.empty()
                ? "compiled nodes need a C++ compiler, and there is none on the PATH; on Debian, `apt install g++` "
                  "installs one"
                : fmt::format("CXX names the compiler `{}`, which is not there; unset CXX to use g++", words.front()));
    }
    if (!words.empty()) words.erase(words.begin());
    // Loading as one vector the cells that were just stored one by one stalls the processor.
    words.insert(words.end(), {"-std=c++20", "-O2", "-fno-tree-vectorize", "-fPIC", "-shared",
                               "-fno-semantic-interposition", "-fno-plt"});
    std::ranges::copy(wordsIn("CXXFLAGS"), std::back_inserter(words));
    return {.program = *program, .arguments = std::move(words)};
}

/// The runtime's sources are among them, since a module fits only the Perdix that they were built into.
std::string nameOfModule(const std::vector<generate::GeneratedFile>& files, const Invocation& compiler) {
    std::string content =
        fmt::format("{} {} {}\n", canonical(compiler.program).string(),
                    last_write_time(compiler.program).time_since_epoch().count(), fmt::join(compiler.arguments, " "));
    for (const generate::GeneratedFile& file : files)
        content += fmt::format("{} {}\n{}", file.path.string(), file.text.size(), file.text);
    for (const generate::SourceText& source : generate::runtimeSources()) content += source.text;
    return fmt::format("{:016x}.so", engine::digest(content));
}

void writeSource(const fs::path& path, std::string_view text) {
    create_directories(path.parent_path());
    if (!(std::ofstream(path, std::ios::binary) << text << std::flush))
        runtime::throwSystemError("cannot write " + path.string());
}

void runCompiler(Invocation call, const std::stop_token& stop) {
    constexpr std::size_t longestQuote = 2000;
    const MemoryFile output("compiler", "cannot start the compiler");
    call.output = &output.descriptor();
    ChildProcess compiler(call);
    std::optional<WaitStatus> ending;
    while (!(ending = compiler.waitFor(std::chrono::milliseconds(20)))) {
        if (!stop.stop_requested()) continue;
        compiler.signalGroup(SIGKILL);
        throw RunCancelled();
    }
    if (ending->succeeded()) return;
    std::ifstream messages(output.path());
    const std::string quote(std::istreambuf_iterator<char>(messages), {});
    throw Failure(
        fmt::format("{} could not compile the program, and {}. It must know C++20, as GCC 12 does. It said:\n{}",
                    call.program.string(), ending->describe(), quote.substr(0, longestQuote)));
}

/// Another run may be at work in the folder, so nothing that goes wrong here matters.
void evictOldModules(const fs::path& folder) {
    std::error_code ignored;
    std::multimap<fs::file_time_type, fs::path, std::greater<>> modules;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (entry.path().extension() == ".so") modules.emplace(entry.last_write_time(ignored), entry.path());
    }
    for (std::size_t rank = 0; const auto& [time, module] : modules) {
        if (++rank > mostCachedModules) remove(module, ignored);
    }
}

}  // namespace

Diagnostics checkCompiler() {
    return outcomeOf(compilerCall).diagnostics;
}

fs::path buildModule(const ShippedProgram& program, const Names& watched, const BuildControl& control) {
    // As on the nodes.
    const ExecutablePtr executable = compileShipped(program.text(), {}, !watched.empty());
    return buildModule(generate::generateCpp(*executable, watched).files, control);
}

fs::path buildModule(const std::vector<generate::GeneratedFile>& files, const BuildControl& control) {
    Invocation call = compilerCall();
    const fs::path module = userCacheFolder("modules", "compiled programs") / nameOfModule(files, call);
    std::error_code isMissing;
    last_write_time(module, fs::file_time_type::clock::now(), isMissing);
    if (!isMissing) return module;

    if (control.onCompiling) control.onCompiling();
    const PrivateFolder work(module.parent_path());
    for (const generate::GeneratedFile& file : files) writeSource(work.path() / file.path, file.text);
    for (const generate::SourceText& source : generate::runtimeSources()) {
        if (source.path.ends_with(".h")) writeSource(work.path() / "runtime" / source.path, source.text);
    }
    const fs::path draft = work.path() / "module.so";
    call.arguments.insert(call.arguments.end(),
                          {"-I", work.path() / "runtime", work.path() / generate::mainSource, "-o", draft});
    call.environment = {"TMPDIR=" + work.path().string()};
    runCompiler(std::move(call), control.stop);
    // The cache never holds half a module, even after a loss of power.
    const runtime::Descriptor file(open(draft.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.isOpen() || fsync(file.number()) != 0) runtime::throwSystemError("cannot write " + draft.string());
    rename(draft, module);
    evictOldModules(module.parent_path());
    return module;
}

}  // namespace perdix::deploy
