// The request is one value in CBOR, since a path need not be UTF-8. The reply is a line of JSON for each check, so that
// those that have ended count even if the process is killed.
#include "core/teaching/grading/grader.h"

#include <fmt/format.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <fstream>
#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

#include "core/deploy/child_process.h"
#include "core/deploy/host_cores.h"
#include "core/deploy/memory_file.h"
#include "core/deploy/parent_death.h"
#include "core/language/included_files.h"
#include "core/language/printer.h"
#include "core/teaching/grading/checks.h"

namespace perdix::teaching {
namespace {

using Json = nlohmann::json;
using GraderClock = std::chrono::steady_clock;

/// For what the checker's own time does not cover: reading the answer, and applying its steps.
constexpr std::chrono::seconds timeForLoading(20);
constexpr std::chrono::milliseconds betweenLooksAtStop(20);
constexpr int mostUsualJobs = 4;

constexpr std::array filesOfAssignment{&AssignmentFiles::lesson, &AssignmentFiles::start,
                                       &AssignmentFiles::solutionFile, &AssignmentFiles::solution};

std::string requestFor(const Assignment& assignment, const AnswerFile& answer, const GraderSettings& settings) {
    Json request{{"path", answer.path.native()}};
    for (const auto member : filesOfAssignment) {
        const SourcePtr& file = assignment.files.*member;
        request["files"].push_back(file ? Json{{"path", file->path.native()}, {"text", file->text}} : Json());
    }
    if (answer.text) request["text"] = *answer.text;
    if (settings.searchTime) request["seconds"] = *settings.searchTime;
    if (settings.task) request["task"] = *settings.task;
    std::string bytes;
    Json::to_cbor(request, bytes);
    return bytes;
}

template <class T>
std::optional<T> optionalIn(const Json& json, const char* key) {
    return json.contains(key) ? std::optional(json[key].get<T>()) : std::nullopt;
}

void reply(std::ostream& results, const CheckResult& result) {
    Json line{{"status", result.status}, {"reason", result.reason}};
    if (result.counterexample) {
        line["program"] = result.counterexample->program;
        line["schedule"] = result.counterexample->schedule;
    }
    results << line.dump(-1, ' ', false, Json::error_handler_t::replace) << '\n' << std::flush;
}

/// Gives the last line that is no result, which is what the process said as it ended.
std::string takeReplies(std::istream& replies, std::vector<CheckResult>::iterator& next,
                        std::vector<CheckResult>::iterator end) {
    std::string remark;
    for (std::string line; std::getline(replies, line) && next != end;) {
        const Json json = Json::parse(line, nullptr, false);
        if (!json.is_object()) {
            if (!line.starts_with('{')) remark = line;
            continue;
        }
        next->status = json.at("status").get<GradeStatus>();
        next->reason = json.at("reason").get<std::string>();
        if (json.contains("schedule")) next->counterexample = {json.at("program"), json.at("schedule")};
        ++next;
    }
    return remark;
}

/// Unset if it is still running at the deadline, or when it is asked to stop.
std::optional<deploy::WaitStatus> awaitEnd(deploy::ChildProcess& process, std::chrono::duration<double> time,
                                           const std::stop_token& stop) {
    const auto deadline = GraderClock::now() + time;
    std::optional<deploy::WaitStatus> end;
    while (!end && !stop.stop_requested() && GraderClock::now() < deadline) end = process.waitFor(betweenLooksAtStop);
    return end;
}

}  // namespace

int usualGradingJobs() {
    return std::clamp(static_cast<int>(deploy::usableCores()), 1, mostUsualJobs);
}

Grade gradeAnswer(const Assignment& assignment, const AnswerFile& answer, const GraderSettings& settings,
                  const std::stop_token& stop) {
    Grade grade{answer.path};
    std::chrono::duration<double> time = timeForLoading;
    for (const PreparedCheck& one : assignment.checks) {
        grade.checks.push_back({one.check.name, one.check.points, one.check.isHidden});
        time += timeFor(one.check, settings.searchTime);
    }
    auto next = grade.checks.begin();
    std::string cause;
    try {
        const deploy::MemoryFile output("grades", "cannot start the grader");
        deploy::ChildProcess process({.program = settings.binary,
                                      .arguments = {"grader"},
                                      .input = requestFor(assignment, answer, settings),
                                      .output = &output.descriptor()});
        const std::optional<deploy::WaitStatus> end = awaitEnd(process, time, stop);
        std::ifstream replies(output.path());
        const std::string remark = takeReplies(replies, next, grade.checks.end());
        cause = !end             ? fmt::format("it was stopped after {:.0f} s", time.count())
                : remark.empty() ? "its process " + end->describe()
                                 : remark.substr(remark.starts_with("error: ") ? std::strlen("error: ") : 0);
    } catch (const std::system_error& error) {
        cause = error.what();
    }
    for (; next != grade.checks.end(); ++next) next->reason = fmt::format("The check did not end: {}.", cause);
    return grade;
}

Diagnostics checkSolution(const Assignment& assignment, const GraderSettings& settings, const std::stop_token& stop) {
    if (!assignment.solutionSteps) return {};
    const SourcePtr& source = assignment.files.solution ? assignment.files.solution : assignment.files.start;
    // The teacher's program may include what no answer may.
    language::IncludedFiles included;
    const ProgramPtr program = language::loadWithIncludes(source, included).value.value();
    const std::string text = included.empty() ? source->text : printProgram(*program, Notation::Compact);
    const Grade grade =
        gradeAnswer(assignment, {source->path, answerText(text, *assignment.solutionSteps)}, settings, stop);
    if (grade.status() == GradeStatus::Pass) return {};
    return {{grade.status() == GradeStatus::Undecided ? Severity::Warning : Severity::Error,
             {},
             fmt::format("the solution itself does not pass. {}", grade.reason())}};
}

std::vector<Grade> gradeAll(const Assignment& assignment, const std::vector<AnswerFile>& answers,
                            const GraderSettings& settings, const std::function<void(const Grade&)>& onGraded,
                            const std::stop_token& stop) {
    std::vector<Grade> grades(answers.size());
    std::atomic<std::size_t> next = 0;
    std::mutex reporting;
    const auto work = [&] {
        for (std::size_t index = next++; index < answers.size(); index = next++) {
            Grade grade = gradeAnswer(assignment, answers[index], settings, stop);
            if (stop.stop_requested()) return;
            const std::scoped_lock lock(reporting);
            if (onGraded) onGraded(grade);
            grades[index] = std::move(grade);
        }
    };
    {
        std::vector<std::jthread> workers(std::min(static_cast<std::size_t>(settings.jobs), answers.size()));
        for (std::jthread& worker : workers) worker = std::jthread(work);
    }
    std::erase_if(grades, [](const Grade& grade) { return grade.checks.empty(); });
    return grades;
}

Diagnostics serveAsGrader(std::istream& request, std::ostream& results) {
    deploy::signalAtParentDeath(SIGKILL);
    const Json asked = Json::from_cbor(request, true, false);
    if (!asked.is_object()) return {{Severity::Error, {}, "this command is only for `perdix grade` to start"}};
    AssignmentFiles files;
    for (std::size_t index = 0; index < filesOfAssignment.size(); ++index) {
        if (const Json& file = asked.at("files").at(index); !file.is_null())
            files.*filesOfAssignment[index] = makeSource(file.at("path").get<std::string>(), file.at("text"));
    }
    Outcome<Assignment> assignment = loadAssignment(files, optionalIn<std::size_t>(asked, "task"));
    if (!assignment.value) return std::move(assignment.diagnostics);
    const Outcome<Answer> answer =
        loadAnswer(*assignment.value, {asked.at("path").get<std::string>(), optionalIn<std::string>(asked, "text")});
    if (!answer.value) {
        for (std::size_t left = assignment.value->checks.size(); left > 0; --left)
            reply(results, {.status = GradeStatus::Error, .reason = sentenceOn(answer.diagnostics)});
        return {};
    }
    AnswerChecker checker(*assignment.value, *answer.value);
    for (const PreparedCheck& check : assignment.value->checks)
        reply(results, checker.run(check, optionalIn<double>(asked, "seconds")));
    return {};
}

}  // namespace perdix::teaching
