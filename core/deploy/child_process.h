#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/language/limits.h"
#include "core/runtime/clock.h"
#include "core/runtime/descriptor.h"

namespace perdix::deploy {

/// The program that this process runs.
std::filesystem::path ownBinary();
/// As a shell finds it: on the PATH, unless the name has a `/`.
std::optional<std::filesystem::path> findProgram(std::string_view name);

struct Invocation {
    std::filesystem::path program;
    std::vector<std::string> arguments;
    /// `NAME=value`, on top of this process's environment.
    std::vector<std::string> environment;
    /// Its standard input.
    std::string input;
    /// Takes its standard output and error, if they are not to be discarded and shared.
    const runtime::Descriptor* output = nullptr;
    /// A Perdix program takes these as its defaults.
    Limits limits = defaultLimits();
};

/// How a process ended.
struct WaitStatus {
    /// As `waitpid` gives it.
    int status = 0;

    bool succeeded() const { return status == 0; }
    /// "exited with status 3", "was killed by signal 11 (Segmentation fault)".
    std::string describe() const;
};

/// A process that is killed and reaped when this object goes. It shares at most standard error with its parent, and has
/// a process group of its own, so that Ctrl-C reaches the parent alone, which then ends things in order.
class ChildProcess {
public:
    /// Throws std::system_error.
    explicit ChildProcess(const Invocation& invocation);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    pid_t id() const { return id_; }
    Duration cpuTime() const { return readCpuClock(cpuClock_); }
    /// Unset if it still runs after so long.
    std::optional<WaitStatus> waitFor(Duration timeout);
    /// Does not wait, so that many can be ended at once.
    void signal(int number) const;
    /// The same for it and the processes that it has started.
    void signalGroup(int number) const;

private:
    pid_t id_ = 0;
    clockid_t cpuClock_{};
    std::optional<WaitStatus> ending_;
};

}  // namespace perdix::deploy
