#include "core/cluster/load/load_generator.h"

#include <algorithm>
#include <random>
#include <utility>

#include "core/cluster/load/cpu_meter.h"
#include "core/cluster/net/rows.h"

namespace perdix {
namespace {

using namespace std::chrono_literals;

/// The first answers come in one burst, and from nodes whose memory is still growing.
constexpr int warmupRoundTrips = 2;
constexpr int measuredRoundTrips = 5;
constexpr int longestStretch = 4;

/// Turns are short, even without replies. So the run was stopped from outside, as by Ctrl-Z or a host that swaps, if
/// one takes long enough to spoil the figures.
bool isStall(Duration turn, Seconds window) {
    return turn > 100ms && turn > throughputNoise * window;
}

double inMilliseconds(Duration duration) {
    return std::chrono::duration<double, std::milli>(duration).count();
}

}  // namespace

LoadGenerator::LoadGenerator(const Executable& executable, Cluster& cluster)
    : executable_(executable), cluster_(cluster), workload_(executable, std::random_device()()) {}

LoadPoint LoadGenerator::measure(const PointPlan& plan) {
    now_ = Clock::now();
    for (int client = 0; client < plan.clients; ++client) sendCommand();
    runPhase(plan, plan.warmup, warmupRoundTrips);

    const CpuMeter meter(cluster_, executable_.deployment());
    const Instant start = now_;
    runPhase(plan, plan.duration, measuredRoundTrips);

    LoadPoint point{.clients = plan.clients, .seconds = Seconds(now_ - start).count()};
    meter.report(point, cluster_.cpuShare());
    point.hostSaturated = point.hostSaturated || isStall(longestTurn_, now_ - start);
    point.throughput = static_cast<double>(latencies_.count()) / point.seconds;
    point.p50Ms = inMilliseconds(latencies_.quantile(0.5));
    point.p99Ms = inMilliseconds(latencies_.quantile(0.99));

    drain();
    point.unanswered = waiting_.size();
    point.strayReplies = strays_;
    return point;
}

void LoadGenerator::runPhase(const PointPlan& plan, Seconds length, int roundTrips) {
    latencies_ = {};
    longestTurn_ = {};
    const Instant end = now_ + toDuration(length);
    while (now_ < end) turn(end);
    if (latencies_.count() == 0) return;

    // Answers come in bursts. Ending on one makes the window a whole number of the gaps between them.
    const Instant latestEnd = end + toDuration(length * (plan.stretch ? longestStretch - 1 : 0.25));
    const auto wanted = static_cast<std::uint64_t>(plan.stretch ? roundTrips : 0) * plan.clients;
    while (now_ < latestEnd && (latencies_.count() < wanted || lastAnswer_ != now_)) turn(latestEnd);
}

// A command counts as unanswered only once the cluster has been silent for much longer than any answer took.
void LoadGenerator::drain() {
    draining_ = true;
    const Duration patience = std::max<Duration>(1s, 2 * longestLatency_);
    lastAnswer_ = now_;
    while (waiting_.size() > 0 && now_ < lastAnswer_ + patience) turn(lastAnswer_ + patience);
}

void LoadGenerator::turn(Instant deadline) {
    cluster_.exchange(deadline);
    const Instant before = std::exchange(now_, Clock::now());
    longestTurn_ = std::max(longestTurn_, now_ - before);
    cluster_.deliver([this](NodeId /*from*/, const Frame& frame) { receive(frame); });
}

void LoadGenerator::receive(const Frame& frame) {
    if (!frame.carriesRow()) throw WireError("a frame came out of turn");
    workload_.readReplies(frame, replies_);
    for (const Signature reply : replies_) {
        if (const std::optional<Instant> sent = waiting_.answer(reply)) {
            lastAnswer_ = now_;
            longestLatency_ = std::max(longestLatency_, now_ - *sent);
            latencies_.record(now_ - *sent);
            if (!draining_) sendCommand();
        } else if (frame.kind != FrameKind::Repeat && strays_++ == 0) {
            firstStray_ = readFacts(frame, executable_).front();
        }
    }
}

void LoadGenerator::sendCommand() {
    const Workload::Command command = workload_.next();
    for (const NodeId target : workload_.targets()) cluster_.outbox(target).append(command.frame);
    waiting_.add(command.reply, now_);
}

}  // namespace perdix
