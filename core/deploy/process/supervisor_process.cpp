#include "core/deploy/process/supervisor_process.h"

#include <sys/wait.h>

#include <csignal>

#include "core/deploy/child_process.h"
#include "core/deploy/parent_death.h"

namespace perdix::deploy {

int superviseLauncher(pid_t parent, const std::filesystem::path& launcher, std::vector<std::string> arguments) {
    constexpr std::chrono::seconds grace{2};
    constexpr int signalled = 128;
    sigset_t awaited;
    sigemptyset(&awaited);
    for (const int signal : {SIGTERM, SIGCHLD}) {
        std::signal(signal, SIG_DFL);
        sigaddset(&awaited, signal);
    }
    sigprocmask(SIG_BLOCK, &awaited, nullptr);
    signalAtParentDeath(SIGTERM);
    if (getppid() != parent) return signalled + SIGTERM;

    const runtime::Descriptor output(dup(STDERR_FILENO));
    ChildProcess child({.program = launcher, .arguments = std::move(arguments), .output = &output});
    while (!child.waitFor({}) && sigwaitinfo(&awaited, nullptr) != SIGTERM) {
    }
    // Agents end when the controller does, and mpirun leaves its files behind if a signal comes while they do.
    if (!child.waitFor(grace)) child.signal(SIGTERM);
    const int status = child.waitFor(longestEndOfLauncher - 2 * grace).value_or(WaitStatus{SIGKILL}).status;
    return WIFSIGNALED(status) ? signalled + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace perdix::deploy
