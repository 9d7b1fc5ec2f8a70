#include "core/generate/project.h"

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "core/engine/crypto.h"
#include "core/generate/code_writer.h"
#include "core/generate/names.h"
#include "core/generate/runtime_sources.h"
#include "core/language/failure.h"
#include "core/language/load.h"
#include "core/language/printer.h"

namespace perdix::generate {
namespace {

namespace fs = std::filesystem;

/// It has a line for each file that was exported: a digest of its text, and its path.
constexpr const char* manifestName = "exported.txt";

fs::path placeInProject(const fs::path& source) {
    return *source.begin() == "packaging" ? source.filename() : "runtime" / source;
}

std::string sourceWith(const std::string& programText) {
    CodeWriter out;
    out.comment("The text of program.ded. The server reads from it the nodes, the messages and the places of errors.");
    out.line("#include \"app/server/linked_program.h\"");
    out.blank();
    out.line("const char* perdix::server::programText() {{");
    out.line("return \"\"");
    std::istringstream lines(programText);
    for (std::string line; std::getline(lines, line);) out.line("    {}", literalOf(line + '\n'));
    out.line("    \"\";");
    out.line("}}");
    return out.text();
}

std::string exampleOfAddresses(const Deployment& deployment) {
    constexpr int firstPort = 7100;
    std::string text = fmt::format(
        "# Where each process listens, when each is started by itself. See README.md.\ngateway 127.0.0.1:{}\n",
        firstPort);
    for (int port = firstPort + 2; const NodeInfo& node : deployment.nodes()) {
        if (!node.isClient()) text += fmt::format("{} 127.0.0.1:{}\n", node.name, port++);
    }
    return text;
}

std::optional<std::string> textOf(const fs::path& file) {
    if (!is_regular_file(file)) return std::nullopt;
    std::ifstream in(file, std::ios::binary);
    return std::string(std::istreambuf_iterator<char>(in), {});
}

class ProjectWriter {
public:
    ProjectWriter(fs::path folder, const language::Paths& inputs) : folder_(std::move(folder)), inputs_(inputs) {}

    /// Throws Failure and std::filesystem::filesystem_error.
    void write(const std::vector<GeneratedFile>& files) {
        readManifest();
        for (const GeneratedFile& file : files) requireReplaceable(file);
        create_directories(folder_);
        // Until the last line, the manifest names both exports, so one that is cut short can be made again.
        put({manifestName, textOf(folder_ / manifestName).value_or("") + manifestOf(files)});
        for (const GeneratedFile& file : files) put(file);
        for (const auto& [path, digest] : exported_) {
            if (std::ranges::count(files, path, &GeneratedFile::path) == 0 && isUntouched(path))
                fs::remove(folder_ / path);
        }
        put({manifestName, manifestOf(files)});
    }

private:
    static std::string manifestOf(const std::vector<GeneratedFile>& files) {
        std::string text;
        for (const GeneratedFile& file : files)
            text += fmt::format("{} {}\n", engine::digest(file.text), file.path.string());
        return text;
    }

    void readManifest() {
        if (!canHoldProject(folder_)) {
            refuse(is_directory(folder_)
                       ? "has other files in it; give a new or empty folder, or one with an earlier export"
                       : "is a file, and this export needs a folder");
        }
        std::istringstream lines(textOf(folder_ / manifestName).value_or(""));
        std::int64_t digest = 0;
        for (std::string path; lines >> digest >> path;) {
            const fs::path file(path);
            if (file.is_relative() && std::ranges::count(file, "..") == 0) exported_.emplace(file, digest);
        }
    }

    bool isUntouched(const fs::path& path) const {
        const std::optional<std::string> text = textOf(folder_ / path);
        const auto [first, last] = exported_.equal_range(path);
        return text &&
               std::any_of(first, last, [&](const auto& entry) { return entry.second == engine::digest(*text); });
    }

    void requireReplaceable(const GeneratedFile& file) const {
        const fs::path path = folder_ / file.path;
        if (exists(symlink_status(path)) && textOf(path) != file.text && !isUntouched(file.path))
            refuse(
                fmt::format("has a `{}` that was changed since it was exported; move it away, or give another folder",
                            file.path.string()));
    }

    void put(const GeneratedFile& file) const {
        const fs::path path = folder_ / file.path;
        if (textOf(path) == file.text) return;
        create_directories(path.parent_path());
        const Diagnostics errors = language::writeFile(path, file.text, inputs_);
        if (!errors.empty()) throw Failure(errors.front().message);
    }

    [[noreturn]] void refuse(const std::string& reason) const {
        throw Failure(fmt::format("{} {}", folder_.string(), reason));
    }

    fs::path folder_;
    const language::Paths& inputs_;
    std::multimap<fs::path, std::int64_t> exported_;
};

}  // namespace

std::vector<GeneratedFile> projectOf(const ProgramPtr& program) {
    // The server loads this text, so the code must be generated from it too.
    const std::string text = printProgram(*program, Notation::Compact);
    const Outcome<ProgramPtr> loaded = loadProgram(makeSource("program.ded", text));
    if (!loaded.value) throw Failure("the printed program does not load:\n" + render(loaded.diagnostics));
    const Executable executable(*loaded.value, {.showsEveryFact = false, .hasOutsideClients = true});

    std::vector<GeneratedFile> files = generateCpp(executable).files;
    files.push_back({"program.ded", text});
    files.push_back({"protocol/text.cpp", sourceWith(text)});
    files.push_back({"addresses.example", exampleOfAddresses(executable.deployment())});
    for (const SourceText& source : runtimeSources())
        files.push_back({placeInProject(source.path), std::string(source.text)});
    return files;
}

bool canHoldProject(const fs::path& folder) {
    std::error_code error;
    if (!exists(folder, error)) return true;
    return is_directory(folder, error) && (is_empty(folder, error) || is_regular_file(folder / manifestName, error));
}

Diagnostics exportProject(const ProgramPtr& program, const fs::path& folder, const language::Paths& inputs) {
    try {
        ProjectWriter(folder, inputs).write(projectOf(program));
        return {};
    } catch (const Failure& failure) {
        return {failure.diagnostic()};
    } catch (const fs::filesystem_error& error) {
        return {
            {Severity::Error, {}, fmt::format("cannot write {}: {}", error.path1().string(), error.code().message())}};
    }
}

}  // namespace perdix::generate
