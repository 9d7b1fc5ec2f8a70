#include "core/teaching/grading/answer.h"

#include <fmt/format.h>

#include <sstream>

#include "core/analysis/analyses.h"
#include "core/editing/pitfalls.h"
#include "core/language/files.h"
#include "core/language/included_files.h"
#include "core/language/load.h"
#include "core/language/reading.h"

namespace perdix::teaching {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view stepMark = "#@step ";

language::Paths pathsOf(const AssignmentFiles& files) {
    language::Paths paths;
    for (const SourcePtr& file : {files.lesson, files.start, files.solutionFile, files.solution}) {
        if (file) paths.push_back(file->path);
    }
    return paths;
}

/// The files that students never get.
language::Paths secretsOf(const AssignmentFiles& files) {
    language::Paths paths = pathsOf({.solutionFile = files.solutionFile, .solution = files.solution});
    if (!files.solution) return paths;
    const language::IncludedFiles given =
        files.start ? language::filesIncludedBy(files.start) : language::IncludedFiles();
    for (const auto& [name, text] : language::filesIncludedBy(files.solution)) {
        // Without a lesson, nothing says which of them were given out.
        if (files.start && !given.contains(name)) paths.push_back(files.solution->path.parent_path() / name);
    }
    return paths;
}

Outcome<SourcePtr> readAnswer(const AnswerFile& file, const language::IncludeFence& fence) {
    if (file.text) return {makeSource(file.path, *file.text), {}};
    std::error_code unused;
    std::string objection = is_symlink(file.path, unused) ? fence.objectionTo(file.path) : "";
    if (!objection.empty()) objection = "it is a link, and of its target: " + objection;
    if (is_other(file.path, unused)) objection = "it is not a plain file";
    if (is_directory(file.path, unused))
        objection = "this folder has no .ded file and no .recipe file that can be read";
    if (objection.empty()) return language::readSource(file.path);
    return {std::nullopt, {{Severity::Error, {}, fmt::format("cannot read {}: {}", file.path.string(), objection)}}};
}

/// Notepad adds `.txt` to the name that a student types.
bool looksLikeAnswer(const fs::path& path) {
    return language::hasSuffix(path, ".ded") || language::hasSuffix(path, ".recipe") ||
           (language::hasSuffix(path, ".txt") && language::hasSuffix(path.stem(), ".ded"));
}

/// A folder that cannot be read is listed itself, and so is a student's folder without an answer. Each then gets a row
/// with its error, so that no student goes missing.
void listFolder(const fs::path& folder, const language::Paths& own, std::set<fs::path>& found,
                bool isOutermost = true) {
    std::error_code error;
    std::error_code unused;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
        const fs::path& path = entry->path();
        if (path.filename().string().starts_with('.')) continue;
        if (!entry->is_symlink(unused) && entry->is_directory(unused)) {
            const std::size_t before = found.size();
            listFolder(path, own, found, false);
            const auto isHere = [&](const fs::path& one) { return equivalent(one.parent_path(), path, unused); };
            if (isOutermost && found.size() == before && std::ranges::none_of(own, isHere)) found.insert(path);
        } else if (looksLikeAnswer(path)) {
            const auto isIt = [&](const fs::path& one) { return equivalent(one, path, unused); };
            if (entry->is_symlink(unused) || std::ranges::none_of(own, isIt)) found.insert(path);
        }
    }
    if (error) found.insert(folder);
}

}  // namespace

std::string answerText(const std::string& source, const Recipe& steps) {
    std::string text;
    std::istringstream lines(source);
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with(stepMark)) text += line + '\n';
    }
    for (const Step& step : steps) text += fmt::format("{}{}\n", stepMark, toString(step));
    return text;
}

Outcome<Recipe> stepsInAnswer(const SourcePtr& answer) {
    std::string recipe;
    std::istringstream lines(answer->text);
    // Every line stays, so that an error has its place.
    for (std::string line; std::getline(lines, line); recipe += '\n') {
        if (line.starts_with(stepMark)) recipe += line.replace(0, stepMark.size(), stepMark.size(), ' ');
    }
    return parseRecipe(makeSource(answer->path, recipe));
}

Outcome<Answer> loadAnswer(const Assignment& assignment, const AnswerFile& file) {
    const language::IncludeFence fence{file.path.parent_path(), secretsOf(assignment.files)};
    Outcome<SourcePtr> source = readAnswer(file, fence);
    if (!source.value) return {std::nullopt, std::move(source.diagnostics)};
    const bool isRecipe = !file.text && language::hasSuffix(file.path, ".recipe");
    Outcome<ProgramPtr> program =
        isRecipe ? loadProgram(assignment.start ? assignment.files.start : assignment.files.solution)
                 : language::loadWithin(fence, *source.value);
    if (!program.value) return {std::nullopt, std::move(program.diagnostics)};
    Outcome<Recipe> steps = isRecipe ? parseRecipe(*source.value) : stepsInAnswer(*source.value);
    if (!steps.value) return {std::nullopt, std::move(steps.diagnostics)};
    if (isRecipe && steps.value->empty()) return {std::nullopt, {{Severity::Error, {}, "this recipe has no step"}}};
    editing::warnOfPitfalls(Analyses(*program.value), program.diagnostics);
    return {Answer{*program.value, std::move(*steps.value), !program.diagnostics.empty()}, {}};
}

std::vector<AnswerFile> listAnswers(const std::vector<fs::path>& paths, const AssignmentFiles& assignment) {
    std::vector<AnswerFile> answers;
    for (const fs::path& path : paths) {
        std::set<fs::path> found{path};
        if (std::error_code unused; is_directory(path, unused)) {
            found.clear();
            listFolder(path, pathsOf(assignment), found);
        }
        for (const fs::path& file : found) answers.push_back({file});
    }
    return answers;
}

}  // namespace perdix::teaching
