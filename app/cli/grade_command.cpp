#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/memory_guard.h"
#include "core/deploy/child_process.h"
#include "core/language/files.h"
#include "core/teaching/grading/grader.h"

namespace perdix::cli {
namespace {

using teaching::Grade;
using teaching::GradeStatus;

struct GradeOptions {
    std::string assignment;
    std::vector<std::string> answers;
    std::string csv;
    std::string counterexamples;
    teaching::GraderSettings grader;
    bool json = false;
};

std::string_view nameOf(GradeStatus status) {
    return language::spell(teaching::gradeSpellings, status);
}

nlohmann::ordered_json jsonOf(const teaching::CheckResult& check) {
    nlohmann::ordered_json json = {{"name", check.name},
                                   {"status", nameOf(check.status)},
                                   {"reason", check.reason},
                                   {"points", check.points},
                                   {"hidden", check.isHidden}};
    if (check.counterexample) {
        json["program"] = check.counterexample->program;
        json["schedule"] = check.counterexample->schedule;
    }
    return json;
}

void printGradesAsJson(const std::vector<Grade>& grades) {
    nlohmann::ordered_json results = nlohmann::ordered_json::array();
    for (const Grade& grade : grades) {
        results.push_back({{"file", grade.file.string()},
                           {"status", nameOf(grade.status())},
                           {"reason", grade.reason()},
                           {"score", grade.score()},
                           {"out_of", grade.fullScore()}});
        for (const teaching::CheckResult& check : grade.checks) results.back()["checks"].push_back(jsonOf(check));
    }
    printJson({{"results", results}});
}

/// Students choose these texts, and a terminal would obey the control characters in them.
std::string harmless(std::string text) {
    std::ranges::replace_if(text, [](unsigned char byte) { return std::iscntrl(byte) != 0; }, ' ');
    return text;
}

void printGradesAsText(const std::vector<Grade>& grades) {
    for (const Grade& grade : grades) {
        fmt::print("{:<9}  {:>7}  {}\n", nameOf(grade.status()), fmt::format("{}/{}", grade.score(), grade.fullScore()),
                   harmless(grade.file.string()));
        if (grade.status() != GradeStatus::Pass) fmt::print("{:20}{}\n", "", harmless(grade.reason()));
    }
    std::vector<std::string> counts;
    for (const auto& [status, name] : teaching::gradeSpellings) {
        if (const auto count = std::ranges::count(grades, status, &Grade::status); count > 0)
            counts.push_back(fmt::format("{} {}", count, name));
    }
    fmt::print("\n{}: {}.\n", counted(grades.size(), "answer"), listInWords(counts));
}

/// The number of the row tells apart answers that have one name.
void saveCounterexamples(const std::vector<Grade>& grades, const std::filesystem::path& folder) {
    for (std::size_t row = 0; row < grades.size(); ++row) {
        for (std::size_t check = 0; check < grades[row].checks.size(); ++check) {
            const std::optional<teaching::FlawedRun>& run = grades[row].checks[check].counterexample;
            if (!run) continue;
            constexpr std::size_t longestStem = 100;
            const std::string stem = grades[row].file.stem().string().substr(0, longestStem);
            const std::string start = folder / fmt::format("{}-{}-check{}", row + 1, stem, check + 1);
            writeResult(start + ".ded", run->program);
            writeResult(start + ".schedule", run->schedule);
        }
    }
}

/// The grading processes read the answers, so the guard of this one's files would not know of them.
void keepAnswersFromOutputs(const GradeOptions& options, const std::vector<teaching::AnswerFile>& answers) {
    language::Paths paths;
    for (const teaching::AnswerFile& answer : answers) paths.push_back(answer.path);
    if (!options.csv.empty() && options.csv != "-") {
        if (Diagnostics errors = language::checkOutput(options.csv, paths); !errors.empty())
            throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
    }
    if (options.counterexamples.empty()) return;
    std::error_code error;
    std::filesystem::create_directories(options.counterexamples, error);
    if (error || !std::filesystem::is_empty(options.counterexamples, error))
        rejectInput(
            fmt::format("--counterexamples needs a new or empty folder, and {} is none", options.counterexamples));
}

ExitStatus gradeAnswers(GradeOptions options) {
    options.grader.binary = deploy::ownBinary();
    const teaching::FileReader reader{[](const std::filesystem::path& path) { return language::readSource(path); },
                                      options.grader.binary.parent_path() / "../share/perdix/samples"};
    const teaching::Assignment assignment =
        valueOf(teaching::loadAssignment(valueOf(teaching::readAssignment(options.assignment, reader))));
    const std::vector<teaching::AnswerFile> answers =
        teaching::listAnswers({options.answers.begin(), options.answers.end()}, assignment.files);
    if (answers.empty()) rejectInput("there is nothing to grade: no folder that is given has a .ded or a .recipe file");
    keepAnswersFromOutputs(options, answers);
    Diagnostics doubts = teaching::checkSolution(assignment, options.grader);
    if (hasErrors(doubts)) throw CommandFailure{ExitStatus::BadInput, std::move(doubts)};
    report(doubts);

    const std::vector<Grade> grades = teaching::gradeAll(assignment, answers, options.grader);
    if (options.csv != "-") options.json ? printGradesAsJson(grades) : printGradesAsText(grades);
    if (!options.csv.empty()) writeResult(options.csv, teaching::toCsv(grades));
    if (!options.counterexamples.empty()) saveCounterexamples(grades, options.counterexamples);
    const auto has = [&](GradeStatus status) { return std::ranges::count(grades, status, &Grade::status) > 0; };
    if (has(GradeStatus::Fail) || has(GradeStatus::Error)) return ExitStatus::No;
    return has(GradeStatus::Undecided) ? ExitStatus::Undecided : ExitStatus::Yes;
}

}  // namespace

Command addGradeCommand(CLI::App& app) {
    constexpr std::uint64_t mostJobs = 256;
    const auto options = std::make_shared<GradeOptions>();
    CLI::App* parser = app.add_subcommand("grade", "Grade students' answers against an assignment or a solution");
    parser->footer("Example:\n  perdix grade voting.solution answers --csv grades.csv");
    parser->add_option("ASSIGNMENT", options->assignment, "A .solution file, a .lesson file, or a solution's .ded file")
        ->required();
    parser->add_option("ANSWER", options->answers, "A .ded or a .recipe file, or a folder of them")->required();
    parser->add_option("--csv", options->csv, "Also write a row for each answer to this file")
        ->type_name("FILE")
        ->check(outputFile());
    parser
        ->add_option("--counterexamples", options->counterexamples,
                     "Write the program and the schedule of each counterexample to this new folder")
        ->type_name("FOLDER");
    parser->add_option("--seconds", options->grader.searchTime, "Give the checker this long for each check")
        ->transform(decimalNumber(0.001, 1e7));
    parser->add_option("--jobs", options->grader.jobs, "Grade this many answers at once")
        ->transform(wholeNumber(1, mostJobs));
    addLimitOption(*parser);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return gradeAnswers(*options); }};
}

Command addGraderCommand(CLI::App& app) {
    return {addHiddenCommand(app, "grader", "Grade one answer for `grade`"), [] {
                const MemoryGuard guard(defaultLimits(), "this answer");
                Diagnostics errors = teaching::serveAsGrader(std::cin, std::cout);
                if (!errors.empty()) throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
                return ExitStatus::Yes;
            }};
}

}  // namespace perdix::cli
