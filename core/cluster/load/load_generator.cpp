#include "core/cluster/load/load_generator.h"

#include <algorithm>
#include <random>
#include <utility>

#include "core/cluster/load/cpu_meter.h"

namespace perdix {
namespace {

using namespace std::chrono_literals;

/// The first answers come in one burst, and from nodes whose memory is still growing.
constexpr int warmupRoundTrips = 2;
constexpr int measuredRoundTrips = 5;
constexpr int longestStretch = 4;
constexpr int retryChecksInTimeout = 8;

/// Turns are short, even without replies. So the run was stopped from outside, as by Ctrl-Z or a host that swaps, if
/// one takes long enough to spoil the figures.
bool isStall(Duration turn, Seconds window) {
    return turn > 100ms && turn > throughputNoise * window;
}

}  // namespace

LoadGenerator::LoadGenerator(const Executable& executable, Cluster& cluster, const BenchmarkSettings& settings,
                             int clients)
    : executable_(executable),
      cluster_(cluster),
      settings_(settings),
      point_{.clients = clients},
      workload_(executable, std::random_device()()),
      waiting_(clients),
      start_(Clock::now()),
      now_(start_),
      kills_(settings.kills, now_) {}

LoadPoint LoadGenerator::measure() {
    for (int client = 0; client < point_.clients; ++client) sendNewCommand();
    runPhase({settings_.warmup, warmupRoundTrips, settings_.warmupCommands});

    cluster_.tellAll(control::OpenWindow{});
    const CpuMeter meter(cluster_, executable_.deployment());
    const Instant start = now_;
    runPhase({settings_.duration, measuredRoundTrips, settings_.measuredCommands});

    point_.seconds = Seconds(now_ - start).count();
    point_.timeline.warmup = start - start_;
    point_.timeline.endAt(now_ - start_);
    meter.report(point_, cluster_.cpuShare());
    cluster_.tellAll(control::CloseWindow{});
    point_.hostSaturated = point_.hostSaturated || isStall(longestTurn_, now_ - start);
    point_.throughput = static_cast<double>(latencies_.count()) / point_.seconds;
    point_.p50Ms = inMilliseconds(latencies_.quantile(0.5));
    point_.p99Ms = inMilliseconds(latencies_.quantile(0.99));
    point_.kills = kills_.outcomes(now_);
    point_.profile.commands = latencies_.count();

    drain();
    point_.unanswered = waiting_.size();
    for (auto& [id, profile] : profiles_) point_.profile.nodes.push_back(std::move(profile));
    return point_;
}

void LoadGenerator::runPhase(const Phase& phase) {
    latencies_ = {};
    longestTurn_ = {};
    const Instant end = now_ + toDuration(phase.length);
    const auto hasItsCommands = [&] { return phase.commands && latencies_.count() >= *phase.commands; };
    while (now_ < end && !hasItsCommands()) turn(end);
    if (latencies_.count() == 0 || hasItsCommands()) return;

    // Answers come in bursts. Ending on one makes the window a whole number of the gaps between them.
    const bool stretches = settings_.clients.empty();
    const Instant latestEnd = end + toDuration(phase.length * (stretches ? longestStretch - 1 : 0.25));
    const auto wanted = static_cast<std::uint64_t>(stretches ? phase.roundTrips : 0) * point_.clients;
    while (now_ < latestEnd && (latencies_.count() < wanted || lastAnswer_ != now_)) turn(latestEnd);
}

// A command counts as unanswered only once the cluster has been silent for much longer than any answer took.
void LoadGenerator::drain() {
    draining_ = true;
    const Duration patience = std::max<Duration>({1s, 2 * longestLatency_, 2 * retryAfter_});
    lastAnswer_ = now_;
    while ((waiting_.size() > 0 || profiles_.size() < cluster_.livingNodes()) && now_ < lastAnswer_ + patience) {
        turn(lastAnswer_ + patience);
    }
}

void LoadGenerator::turn(Instant deadline) {
    const Instant nextKill = draining_ ? Instant::max() : kills_.next();
    cluster_.exchange(std::min({deadline, nextKill, nextRetries_}));
    const Instant before = std::exchange(now_, Clock::now());
    longestTurn_ = std::max(longestTurn_, now_ - before);
    const std::uint64_t answeredBefore = latencies_.count();
    cluster_.deliver([this](NodeId from, const Frame& frame) { receive(from, frame); });
    if (!draining_) point_.timeline.add(now_ - start_, latencies_.count() - answeredBefore);
    if (now_ >= nextKill) killDueNodes();
    if (now_ >= nextRetries_) retryOverdueCommands();
}

void LoadGenerator::killDueNodes() {
    for (const Kill& kill : kills_.takeDue(now_, workload_.last())) {
        for (const NodeId node : nodesNamed(kill.node, executable_.deployment())) cluster_.kill(node);
    }
    if (nextRetries_ != Instant::max()) return;
    // Retrying a command that is merely slow would add to the load that made it so.
    retryAfter_ = toDuration(settings_.retryAfter.value_or(std::max<Seconds>(shortestUsualRetry, 2 * longestLatency_)));
    point_.retryAfterMs = inMilliseconds(retryAfter_);
    nextRetries_ = now_;
}

void LoadGenerator::retryOverdueCommands() {
    waiting_.resendOverdue(now_, retryAfter_, [this](CommandId command) {
        ++point_.retries;
        send(command);
    });
    nextRetries_ = now_ + retryAfter_ / retryChecksInTimeout;
}

void LoadGenerator::receive(NodeId from, const Frame& frame) {
    if (!frame.carriesRows()) {
        profiles_[from] = control::read<control::Report>(frame).profile;
        lastAnswer_ = now_;
        return;
    }
    const Workload::Replies& replies = workload_.readReplies(frame);
    const bool isNews = frame.kind == FrameKind::Message;
    if (isNews) point_.strayReplies += replies.strays;
    for (const CommandId command : replies.answered) {
        const std::optional<Instant> sent = waiting_.answer(command);
        if (!sent) {
            if (isNews) ++point_.furtherCopies;
            continue;
        }
        lastAnswer_ = now_;
        longestLatency_ = std::max(longestLatency_, now_ - *sent);
        latencies_.record(now_ - *sent);
        kills_.answered(command, now_);
        if (!draining_) sendNewCommand();
    }
}

void LoadGenerator::sendNewCommand() {
    const CommandId command = workload_.next();
    waiting_.add(command, now_);
    send(command);
}

void LoadGenerator::send(CommandId command) {
    const std::string_view row = workload_.rowOf(command);
    for (const NodeId target : workload_.targets()) {
        putBytes(cluster_.outbox(target).addRow(FrameKind::Message, workload_.channel(), row.size()), row);
    }
}

}  // namespace perdix
