#include "core/deploy/supervised_node.h"

#include <fmt/format.h>

#include <csignal>
#include <fstream>
#include <utility>

#include "core/deploy/host_usage.h"

namespace perdix::deploy {
namespace {

ProcessState stateOf(pid_t process) {
    std::string line;
    std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
    // The letter follows the program's name, which is in brackets and may hold some itself.
    const std::size_t nameEnd = line.rfind(") ");
    switch (nameEnd == std::string::npos ? 'R' : line[nameEnd + 2]) {
    case 'S': return ProcessState::Asleep;
    case 'D': return ProcessState::WaitingForDisk;
    case 'T':
    case 't': return ProcessState::Stopped;
    default: return ProcessState::Running;
    }
}

}  // namespace

SupervisedNode::SupervisedNode(std::filesystem::path binary, std::string name, runtime::JoinToken token,
                               const Limits& limits, bool needsFolder)
    : binary_(std::move(binary)), name_(std::move(name)), token_(std::move(token)), limits_(limits) {
    if (needsFolder) folder_ = privateFolder_.emplace().path();
    start();
}

SupervisedNode::SupervisedNode(std::filesystem::path binary, std::string name, runtime::JoinToken token,
                               const Limits& limits, std::filesystem::path folder)
    : binary_(std::move(binary)),
      name_(std::move(name)),
      token_(std::move(token)),
      limits_(limits),
      folder_(std::move(folder)) {
    start();
}

// The name is only there for people who list processes.
void SupervisedNode::start() {
    std::vector<std::string> environment{runtime::environmentEntry(runtime::JoinToken::nodeVariable, token_)};
    if (!folder_.empty()) environment.push_back(fmt::format("{}={}", PrivateFolder::variable, folder_.string()));
    // The old process is reaped first, so two never write to one log.
    process_.reset();
    process_.emplace(Invocation{
        .program = binary_, .arguments = {"node", name_}, .environment = std::move(environment), .limits = limits_});
}

ProcessSample SupervisedNode::apply(ProcessAction action) {
    inspect();
    if (action == ProcessAction::Kill) kill();
    if (action == ProcessAction::Pause) process_->signal(SIGSTOP);
    if (action == ProcessAction::Resume) process_->signal(SIGCONT);
    if (action != ProcessAction::Restart) return seen_;
    token_.incarnation = runtime::successorOf(token_.incarnation);
    start();
    return std::exchange(seen_, {});
}

void SupervisedNode::kill() const {
    if (process_) process_->signal(SIGKILL);
}

void SupervisedNode::inspect() {
    const Seconds now = Clock::now().time_since_epoch();
    if (const std::optional<WaitStatus> ending = process_->waitFor({})) {
        seen_ = {ProcessState::Ended, ending->status, now, seen_.running, seen_.queued, 0, process_->id()};
        return;
    }
    const pid_t id = process_->id();
    seen_ = {stateOf(id), 0, now, process_->cpuTime(), queuedTime(id), residentBytes(id), id};
}

}  // namespace perdix::deploy
