#include "core/measure/scenario_run.h"

#include <fmt/format.h>

#include "core/deploy/cluster.h"
#include "core/deploy/module_builder.h"
#include "core/deploy/quiescence.h"
#include "core/deploy/run_errors.h"
#include "core/measure/run_witness.h"
#include "core/runtime/wire/rows.h"
#include "core/simulate/scenario.h"

namespace perdix::measure {
namespace {

class ScenarioPlayer {
public:
    ScenarioPlayer(const Executable& executable, deploy::Cluster& cluster, std::optional<RunWitness>& witness,
                   ScenarioOutcome& outcome)
        : executable_(executable),
          cluster_(cluster),
          witness_(witness),
          outcome_(outcome),
          waiting_(simulate::scenarioInputs(executable)),
          detector_(executable.deployment().nodes().size()) {}

    void playUntil(Instant deadline) {
        // Rounds that only wait for a timer should not take a whole core.
        constexpr Duration shortestRound = std::chrono::milliseconds(1);
        sendEnabledInputs();
        while (!outcome_.wentQuiet && Clock::now() < deadline) {
            startRound();
            const Instant earliestEnd = Clock::now() + shortestRound;
            while (statusesDue_ > 0 && Clock::now() < deadline) receiveUntil(deadline);
            outcome_.wentQuiet = statusesDue_ == 0 && detector_.roundWasQuiet();
            while (!outcome_.wentQuiet && Clock::now() < earliestEnd) receiveUntil(earliestEnd);
        }
        for (const simulate::ScenarioInput& input : waiting_)
            outcome_.unsent.insert(language::toString({input.pattern.relation, input.pattern.values, std::nullopt}));
        // A node that hangs would otherwise pass for one that is still active.
        if (statusesDue_ > 0) cluster_.pingAll([](NodeId /*from*/, const runtime::Frame& /*late*/) {});
    }

private:
    void startRound() {
        detector_.startRound();
        statusesDue_ = cluster_.nodes().size();
        for (const NodeId id : cluster_.nodes()) {
            cluster_.outboxes().tell(id, detector_.probeFor(id));
        }
    }

    void receiveUntil(Instant deadline) {
        cluster_.exchange(deadline);
        const std::size_t outputsBefore = outcome_.outputs.size();
        cluster_.deliver([this](NodeId from, const runtime::Frame& frame) {
            if (witness_ && witness_->take(frame)) return;
            if (frame.carriesRows()) {
                for (Fact& fact : runtime::readFacts(frame, executable_)) outcome_.outputs.insert(std::move(fact));
            } else {
                detector_.record(from, runtime::control::read<runtime::control::Status>(frame));
                --statusesDue_;
            }
        });
        if (outcome_.outputs.size() > outputsBefore) sendEnabledInputs();
    }

    void sendEnabledInputs() {
        std::erase_if(waiting_, [this](const simulate::ScenarioInput& input) { return trySending(input); });
    }

    bool trySending(const simulate::ScenarioInput& input) {
        const std::vector<SendEvent> ways = simulate::waysToSend(input, executable_.deployment(), outcome_.outputs);
        if (ways.empty()) return false;
        const SendEvent& send = ways.front();
        if (witness_) witness_->sending(send);
        runtime::ByteQueue& out = cluster_.outboxes().to(send.to).frames();
        runtime::appendFrame(out, runtime::FrameKind::Message, input.channel, [&] {
            for (const Value& value : send.fact.values) runtime::appendValue(out, value, executable_.deployment());
        });
        detector_.clientSent();
        return true;
    }

    const Executable& executable_;
    deploy::Cluster& cluster_;
    std::optional<RunWitness>& witness_;
    ScenarioOutcome& outcome_;
    std::vector<simulate::ScenarioInput> waiting_;
    deploy::QuiescenceDetector detector_;
    std::size_t statusesDue_ = 0;
};

void explainEnding(const ScenarioOutcome& outcome, Seconds timeLimit, Diagnostics& diagnostics) {
    const auto warn = [&](const std::string& message) { diagnostics.push_back({Severity::Warning, {}, message}); };
    if (!outcome.wentQuiet) {
        warn(fmt::format("the {} seconds were up while nodes were still active, so more outputs may have been to come",
                         timeLimit.count()));
    }
    for (const std::string& input : outcome.unsent) {
        warn(fmt::format("`{}` was not sent, since the output that it waits for did not come", input));
    }
}

/// Returns what became of the watched relations. The nodes have ended by then.
Testimony playOnCluster(const deploy::ShippedProgram& shipped, const Names& watched, const ScenarioSettings& settings,
                        const std::stop_token& stop, RunResult<ScenarioOutcome>& result) {
    deploy::ClusterOptions options{
        .launch = settings.launch, .probed = true, .stop = stop, .watched = {watched.begin(), watched.end()}};
    if (settings.launch.compiled) options.module = deploy::buildModule(shipped, watched, {stop});
    deploy::Cluster cluster(shipped, std::move(options), result.diagnostics);
    std::optional<RunWitness> witness;
    if (!watched.empty()) witness.emplace(cluster, shipped.executable().deployment());
    ScenarioPlayer(shipped.executable(), cluster, witness, result.found)
        .playUntil(Clock::now() + toDuration(settings.timeLimit));
    explainEnding(result.found, settings.timeLimit, result.diagnostics);
    return witness ? witness->collect() : Testimony();
}

}  // namespace

RunResult<ScenarioOutcome> runScenario(const ProgramPtr& program, const ScenarioSettings& settings,
                                       const std::stop_token& stop) {
    RunResult<ScenarioOutcome> result{.diagnostics = checkSettings(settings)};
    if (program->syntax.scenario.empty()) {
        result.diagnostics.push_back(
            {Severity::Warning, {}, "the program has no `.send` line, so the client sends nothing"});
    }
    for (const SafetyProperty& property : program->syntax.properties)
        result.found.properties.push_back({{&property, simulate::PropertyVerdict::Undecided}});
    deploy::runGuarded(result, [&] {
        const deploy::ShippedProgram shipped(program, deploy::RunKind::Scenario);
        const Testimony testimony = playOnCluster(shipped, simulate::namesWatchedIn(*program), settings, stop, result);
        if (program->syntax.properties.empty()) return;
        // The written program gives a flaw its place, and the run's keys let a property check its signatures.
        const simulate::PropertyCheck check(
            std::make_shared<const Executable>(program, shipped.executable().options()));
        result.found.properties = judgeTestimony(check, testimony, result.found.wentQuiet, stop);
    });
    return result;
}

}  // namespace perdix::measure
