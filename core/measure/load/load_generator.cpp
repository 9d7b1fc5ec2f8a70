#include "core/measure/load/load_generator.h"

#include <algorithm>
#include <utility>

#include "core/measure/load/fault_targets.h"

namespace perdix::measure {
namespace {

using namespace std::chrono_literals;

constexpr int retryChecksInTimeout = 8;
/// A retry can be lost too.
constexpr int retriesAfterLoss = 8;
constexpr Duration betweenShowings = 250ms;

/// Turns are short, even without replies. So the run was stopped from outside, as by Ctrl-Z or a host that swaps, if
/// one takes long enough to spoil the figures.
bool isStall(Duration turn, Seconds window) {
    return turn > 100ms && turn > throughputNoise * window;
}

}  // namespace

LoadGenerator::LoadGenerator(const Executable& executable, Testbed& testbed, const BenchmarkSettings& settings,
                             const Load& load, Watcher watcher)
    : executable_(executable),
      testbed_(testbed),
      outboxes_(testbed.outboxes()),
      settings_(settings),
      load_(load),
      point_{.clients = load.clients, .links = {1000 * settings.linkDelay.count(), settings.losses}},
      workload_(executable, testbed.drawSeed()),
      waiting_(load.clients),
      start_(testbed.now()),
      now_(start_),
      kills_(settings.kills, settings.restarts, now_),
      pauses_(settings.pauses, now_),
      loss_(lossByChannel(settings.losses, executable), testbed.drawSeed()),
      watcher_(std::move(watcher)),
      nextShowing_(watcher_ ? now_ + betweenShowings : Instant::max()),
      tally_(executable.program().syntax) {}

LoadPoint LoadGenerator::measure() {
    if (settings_.retryAfter || !settings_.losses.empty()) startRetrying();
    point_.timeline.warmup = longestRun;
    for (int client = 0; client < point_.clients; ++client) sendNewCommand();
    runPhase(load_.warmup);

    testbed_.openWindow();
    const Instant start = now_;
    point_.timeline.warmup = start - start_;
    const std::uint64_t droppedInWarmup = loss_.dropped();
    runPhase(load_.window);

    point_.seconds = Seconds(now_ - start).count();
    point_.timeline.endAt(now_ - start_);
    testbed_.closeWindow(point_);
    point_.hostSaturated = point_.hostSaturated || isStall(longestTurn_, now_ - start);
    tally_.report(point_);
    point_.kills = kills_.outcomes(Fate::StaysDead, now_);
    point_.restarts = kills_.outcomes(Fate::Restarts, now_);
    point_.pauses = pauses_.outcomes();
    point_.dropped = loss_.dropped() - droppedInWarmup;

    drain();
    point_.unanswered = waiting_.size();
    for (auto& [id, profile] : profiles_) point_.profile.nodes.push_back(std::move(profile));
    return point_;
}

void LoadGenerator::runPhase(const LoadPhase& phase) {
    tally_ = Tally(executable_.program().syntax);
    longestTurn_ = {};
    const Instant end = now_ + toDuration(phase.length);
    const auto hasItsCommands = [&] {
        return (phase.mostEnded && tally_.ended() >= *phase.mostEnded) ||
               (phase.mostAnswered && tally_.answered() >= *phase.mostAnswered);
    };
    while (now_ < end && !hasItsCommands()) turn(end);
    const Instant lastChance = end + toDuration(phase.waitForFirst);
    while (now_ < lastChance && tally_.ended() == 0) turn(lastChance);
    if (tally_.ended() == 0 || hasItsCommands()) return;

    // Answers come in bursts. Ending on one makes the window a whole number of the gaps between them.
    const Instant latestEnd =
        end + toDuration(phase.length * (phase.roundTrips > 0 ? LoadPhase::longestStretch - 1 : 0.25));
    const auto wanted = static_cast<std::uint64_t>(phase.roundTrips) * point_.clients;
    while (now_ < latestEnd && (tally_.ended() < wanted || lastAnswer_ != now_)) turn(latestEnd);
}

// A command counts as unanswered only once the cluster has been silent for much longer than any answer took.
void LoadGenerator::drain() {
    draining_ = true;
    change(pauses_.finish());
    const Duration timeout =
        std::max<Duration>({1s, 2 * longestLatency_, (settings_.losses.empty() ? 2 : retriesAfterLoss) * retryAfter_}) +
        2 * toDuration(settings_.linkDelay);
    lastAnswer_ = now_;
    const auto lacksProfiles = [this] { return profiles_.size() < testbed_.livingNodes(); };
    while ((waiting_.size() > 0 || lacksProfiles()) && now_ < lastAnswer_ + timeout) turn(lastAnswer_ + timeout);
    // A node that hangs would otherwise pass for one that is slow.
    if (lacksProfiles()) testbed_.pingAll([this](NodeId from, const runtime::Frame& frame) { receive(from, frame); });
}

void LoadGenerator::turn(Instant deadline) {
    const Instant nextOutage = draining_ ? Instant::max() : std::min(kills_.next(), pauses_.next());
    testbed_.exchange(std::min({deadline, nextOutage, nextRetries_}));
    const Instant before = std::exchange(now_, testbed_.now());
    longestTurn_ = std::max(longestTurn_, now_ - before);
    const std::uint64_t answeredBefore = tally_.answered();
    testbed_.deliver([this](NodeId from, const runtime::Frame& frame) { receive(from, frame); });
    if (!draining_) point_.timeline.add(now_ - start_, tally_.answered() - answeredBefore);
    if (now_ >= nextOutage) causeDueOutages();
    if (now_ >= nextRetries_) retryOverdueCommands();
    if (now_ >= nextShowing_ && !draining_) showWatcher();
}

void LoadGenerator::showWatcher() {
    LoadPoint soFar = point_;
    soFar.timeline.endAt(now_ - start_);
    soFar.kills = kills_.outcomes(Fate::StaysDead, now_);
    soFar.restarts = kills_.outcomes(Fate::Restarts, now_);
    soFar.pauses = pauses_.outcomes();
    watcher_(soFar);
    nextShowing_ = now_ + betweenShowings;
}

void LoadGenerator::causeDueOutages() {
    change(pauses_.takeDue(now_, workload_.last()));
    for (const PlannedKill& kill : kills_.takeDue(now_, workload_.last())) {
        const std::vector<NodeId> nodes = nodesNamed(kill.node, executable_.deployment());
        if (kill.fate == Fate::Restarts) {
            testbed_.restart(nodes.front());
        } else {
            testbed_.apply(nodes, deploy::ProcessAction::Kill);
        }
    }
    if (nextRetries_ == Instant::max()) startRetrying();
}

void LoadGenerator::change(const std::vector<PauseSchedule::Change>& changes) {
    for (const auto& [node, action] : changes) testbed_.apply(nodesNamed(node, executable_.deployment()), action);
}

void LoadGenerator::startRetrying() {
    retryAfter_ = retryTime();
    nextRetries_ = now_;
}

// Retrying a command that is merely slow would add to the load that made it so.
Duration LoadGenerator::retryTime() const {
    return toDuration(settings_.retryAfter.value_or(std::max<Seconds>(shortestUsualRetry, 2 * longestRoundTrip_)));
}

void LoadGenerator::retryOverdueCommands() {
    // Losses begin before any latency is known.
    if (!settings_.losses.empty()) retryAfter_ = retryTime();
    point_.retryAfterMs = inMilliseconds(retryAfter_);
    waiting_.resendOverdue(now_, retryAfter_, [this](CommandId command) {
        ++point_.retries;
        send(command);
    });
    nextRetries_ = now_ + retryAfter_ / retryChecksInTimeout;
}

void LoadGenerator::receive(NodeId from, const runtime::Frame& frame) {
    if (!frame.carriesRows()) {
        auto report = runtime::control::read<runtime::control::Report>(frame);
        profiles_[from] = std::move(report.profile);
        point_.dropped += report.dropped;
        lastAnswer_ = now_;
        return;
    }
    const Workload::Replies& replies = workload_.readReplies(frame);
    const bool isNews = frame.kind == runtime::FrameKind::Message;
    if (isNews) point_.strayReplies += replies.strays;
    for (const Workload::Reply& reply : replies.matched) {
        const std::optional<SendTimes> sent = waiting_.answer(reply.command);
        if (!sent) {
            if (isNews) ++point_.furtherCopies;
            continue;
        }
        lastAnswer_ = now_;
        longestLatency_ = std::max(longestLatency_, now_ - sent->first);
        longestRoundTrip_ = std::max(longestRoundTrip_, now_ - sent->last);
        tally_.add(reply, now_ - sent->first);
        if (!reply.refuses) {
            pauses_.answered(reply.command);
            kills_.answered(reply.command, now_);
        }
        if (!draining_) sendNewCommand();
    }
}

void LoadGenerator::sendNewCommand() {
    const CommandId command = workload_.next();
    waiting_.add(command, now_);
    send(command);
}

void LoadGenerator::send(CommandId command) {
    WorkloadLine& line = workload_.lineOf(command);
    const std::string_view row = line.rowOf(command);
    const std::span<const NodeId> targets = line.targetsOf(command);
    if (targets.empty()) throw line.routingFailure(command);
    for (const NodeId target : targets) {
        if (loss_.drops(line.channel())) continue;
        runtime::putBytes(outboxes_.to(target).addRow(runtime::FrameKind::Message, line.channel(), row.size()), row);
    }
}

}  // namespace perdix::measure
