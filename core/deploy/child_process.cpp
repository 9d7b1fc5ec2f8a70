#include "core/deploy/child_process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <set>
#include <sstream>
#include <thread>

#include "core/deploy/memory_file.h"

namespace perdix::deploy {
namespace {

class SpawnOptions {
public:
    SpawnOptions(const runtime::Descriptor& input, const runtime::Descriptor* output) {
        posix_spawn_file_actions_init(&files);
        posix_spawn_file_actions_adddup2(&files, input.number(), STDIN_FILENO);
        if (output) {
            for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
                posix_spawn_file_actions_adddup2(&files, output->number(), stream);
        } else {
            posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
        }
        posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);

        sigset_t noSignals;
        sigemptyset(&noSignals);
        posix_spawnattr_init(&attributes);
        posix_spawnattr_setsigmask(&attributes, &noSignals);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    }
    SpawnOptions(const SpawnOptions&) = delete;
    SpawnOptions& operator=(const SpawnOptions&) = delete;
    ~SpawnOptions() {
        posix_spawn_file_actions_destroy(&files);
        posix_spawnattr_destroy(&attributes);
    }

    posix_spawn_file_actions_t files{};
    posix_spawnattr_t attributes{};
};

/// Adds this process's variables, other than those that are set.
void inherit(std::vector<std::string>& environment) {
    const auto nameIn = [](std::string_view entry) { return std::string(entry.substr(0, entry.find('='))); };
    std::set<std::string> names;
    for (const std::string& entry : environment) names.insert(nameIn(entry));
    for (char* const* entry = environ; *entry; ++entry) {
        if (!names.contains(nameIn(*entry))) environment.emplace_back(*entry);
    }
}

std::vector<char*> nullTerminated(std::vector<std::string>& strings) {
    std::vector<char*> pointers(strings.size() + 1);
    for (std::size_t index = 0; index < strings.size(); ++index) pointers[index] = strings[index].data();
    return pointers;
}

}  // namespace

std::filesystem::path ownBinary() {
    return std::filesystem::read_symlink("/proc/self/exe");
}

std::optional<std::filesystem::path> findProgram(std::string_view name) {
    const auto canRun = [](const std::filesystem::path& program) {
        std::error_code unused;
        return is_regular_file(program, unused) && access(program.c_str(), X_OK) == 0;
    };
    if (name.find('/') != std::string_view::npos)
        return canRun(name) ? std::optional<std::filesystem::path>(name) : std::nullopt;
    const char* path = std::getenv("PATH");
    std::istringstream folders(path ? path : "");
    for (std::string folder; std::getline(folders, folder, ':');) {
        if (std::filesystem::path program = std::filesystem::path(folder) / name; canRun(program)) return program;
    }
    return std::nullopt;
}

std::string WaitStatus::describe() const {
    if (!WIFSIGNALED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
    return fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

ChildProcess::ChildProcess(const Invocation& invocation) {
    const std::string failure = "cannot start " + invocation.program.string();
    const MemoryFile inputFile("input", failure);
    const runtime::Descriptor& input = inputFile.descriptor();
    if (!input.writeAll(invocation.input) || lseek(input.number(), 0, SEEK_SET) != 0)
        runtime::throwSystemError(failure);

    std::vector<std::string> arguments = invocation.arguments;
    arguments.insert(arguments.begin(), invocation.program.string());
    std::vector<std::string> environment = invocation.environment;
    environment.push_back(std::string(limitsVariable) + '=' + invocation.limits.changes());
    inherit(environment);

    const SpawnOptions options(input, invocation.output);
    const int error = posix_spawn(&id_, invocation.program.c_str(), &options.files, &options.attributes,
                                  nullTerminated(arguments).data(), nullTerminated(environment).data());
    if (error != 0) runtime::throwSystemError(failure, error);
    clock_getcpuclockid(id_, &cpuClock_);
}

ChildProcess::~ChildProcess() {
    signal(SIGKILL);
    while (!ending_ && waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

std::optional<WaitStatus> ChildProcess::waitFor(Duration timeout) {
    const Instant deadline = Clock::now() + timeout;
    while (!ending_) {
        int status = 0;
        if (waitpid(id_, &status, WNOHANG) != 0) {
            ending_ = WaitStatus{status};
        } else if (Clock::now() >= deadline) {
            break;
        } else {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }
    return ending_;
}

// Once a process is reaped, its id may be another's.
void ChildProcess::signal(int number) const {
    if (!ending_) kill(id_, number);
}

void ChildProcess::signalGroup(int number) const {
    if (!ending_) kill(-id_, number);
}

}  // namespace perdix::deploy
