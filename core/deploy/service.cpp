#include "core/deploy/service.h"

#include <fmt/format.h>

#include "core/deploy/data_folder.h"
#include "core/deploy/node_keeper.h"
#include "core/deploy/run_errors.h"
#include "core/engine/outside_clients.h"
#include "core/engine/recovery.h"
#include "core/language/printer.h"
#include "core/runtime/gateway/gateway.h"

namespace perdix::deploy {
namespace {

using namespace std::chrono_literals;

constexpr Duration betweenStatuses = 1s;
constexpr Duration waitForProfiles = 100ms;
/// A server that is stopping waits until no output has come for the first time, but no longer than the second.
constexpr Duration quietBeforeStop = 250ms;
constexpr Duration longestStop = 3s;

/// What is had before any node starts. All that goes wrong here is the user's to mend.
struct Premises {
    runtime::Listener listener;
    std::optional<DataFolder> data;
    ShippedProgram shipped;
};

Premises prepare(const ProgramPtr& program, const ServiceSettings& settings) {
    const std::string text = printProgram(*program, Notation::Compact);
    const ShippedProgram fresh(program, RunKind::Service, text, makeSecret());
    if (fresh.executable().deployment().nodes().size() >= engine::firstOutsideClient)
        throw Failure("the program has too many nodes to be served");
    runtime::Listener listener(settings.gateway);
    if (!settings.dataFolder) return {std::move(listener), std::nullopt, fresh};
    if (const std::optional<std::string> objection = engine::objectionToRestarts(fresh.executable()))
        throw Failure("the program could not start again from a data folder, since " + *objection);
    DataFolder data(*settings.dataFolder, text);
    ShippedProgram stored(program, RunKind::Service, data.program(), data.keySeed());
    return {std::move(listener), std::move(data), std::move(stored)};
}

ClusterOptions clusterOptionsFor(const ServiceSettings& settings, const Premises& premises, std::stop_token stop) {
    ClusterOptions options{.launch = settings.launch, .stop = std::move(stop), .hasRestarts = true, .isServed = true};
    options.launch.logFolder.reset();
    if (premises.data) options.dataFolder = premises.data->path();
    options.recovers = premises.data && premises.data->hasServed();
    if (settings.buildModule) options.module = settings.buildModule(premises.shipped, options.stop);
    options.listed = settings.listed;
    return options;
}

struct Interval {
    Seconds length{};
    std::uint64_t inputs = 0;
    std::uint64_t outputs = 0;
    std::map<NodeId, NodeProfile> profiles;
};

class Service final : private runtime::GatewayHost {
public:
    /// `stopStarting` must not be signalled once this has returned.
    Service(Premises& premises, const ServiceSettings& settings, const ServiceObserver& observer,
            std::stop_token stopStarting)
        : observer_(observer),
          data_(premises.data),
          endpoint_(premises.listener.endpoint()),
          cluster_(premises.shipped, clusterOptionsFor(settings, premises, std::move(stopStarting)), warnings_),
          keeper_(cluster_, premises.shipped.executable(), [this](const Diagnostic& one) { warnings_.push_back(one); }),
          gateway_(std::move(premises.listener), settings.gateway, premises.shipped.executable(), cluster_.outboxes(),
                   *this) {
        if (data_) data_->beginServing();
        cluster_.wakeOn(gateway_.descriptor());
        if (gateway_.mostConnections() < settings.gateway.limits.connections) {
            warnings_.push_back({Severity::Warning,
                                 {},
                                 fmt::format("only {} can be open at once; `ulimit -n` allows no more",
                                             counted(gateway_.mostConnections(), "connection"))});
        }
    }

    ServiceStatus run(const std::stop_token& stop) {
        passNotesOn();
        if (observer_.onStatus) cluster_.tellAll(runtime::control::NextWindow{});
        if (observer_.onReady) observer_.onReady(status());
        while (!stop.stop_requested()) {
            exchange();
            for (const NodeOrder& order : observer_.takeOrders ? observer_.takeOrders() : std::vector<NodeOrder>())
                keeper_.carryOut(order);
            const bool hasChanged = keeper_.turn(now_);
            passNotesOn();
            if (!observer_.onStatus) continue;
            if (now_ - intervalStart_ >= betweenStatuses) endInterval();
            const bool isDue = ended_ && now_ - intervalStart_ >= waitForProfiles;
            if (isDue) last_ = *std::exchange(ended_, std::nullopt);
            if (isDue || hasChanged) observer_.onStatus(status());
        }
        drain();
        return status();
    }

private:
    bool isDown(NodeId node) const override { return keeper_.isDown(node); }
    std::uint64_t takeClientNumber() override { return data_ ? data_->takeClientNumber() : ++lastClient_; }

    void exchange() {
        cluster_.exchange(isTurnDue_ ? now_ : Instant::max());
        now_ = Clock::now();
        cluster_.deliver([this](NodeId from, const runtime::Frame& frame) {
            if (frame.kind != runtime::FrameKind::Report) return gateway_.receive(frame);
            if (ended_) ended_->profiles[from] = runtime::control::read<runtime::control::Report>(frame).profile;
        });
        isTurnDue_ = gateway_.turn(now_);
    }

    /// Every turn of a node has flushed its log, so nothing is left to do but to hand out the last answers.
    void drain() {
        gateway_.stopTakingInput();
        const Instant deadline = now_ + longestStop;
        for (Instant lastOutput = now_;
             now_ < deadline && (now_ < lastOutput + quietBeforeStop || gateway_.hasBacklog());) {
            const std::uint64_t before = gateway_.counts().outputs;
            exchange();
            if (gateway_.counts().outputs != before) lastOutput = now_;
        }
    }

    void passNotesOn() {
        for (const Diagnostic& note : std::exchange(warnings_, {})) {
            if (observer_.onNote) observer_.onNote(note);
        }
    }

    void endInterval() {
        const runtime::GatewayCounts counts = gateway_.counts();
        ended_ = {now_ - std::exchange(intervalStart_, now_),
                  counts.inputs - countsBefore_.inputs,
                  counts.outputs - countsBefore_.outputs,
                  {}};
        countsBefore_ = counts;
        for (const NodeId id : cluster_.nodes()) {
            if (!isDown(id)) cluster_.outboxes().tell(id, runtime::control::NextWindow{});
        }
    }

    ServiceStatus status() const {
        ServiceStatus status{endpoint_, {}, gateway_.counts().connections, last_.length, last_.inputs, last_.outputs};
        for (const auto& [id, node] : keeper_.nodes()) {
            status.nodes.push_back(node);
            if (last_.profiles.contains(id) && !isDown(id)) status.nodes.back().profile = last_.profiles.at(id);
        }
        return status;
    }

    const ServiceObserver& observer_;
    std::optional<DataFolder>& data_;
    runtime::Endpoint endpoint_;
    Diagnostics warnings_;
    Cluster cluster_;
    NodeKeeper keeper_;
    runtime::Gateway gateway_;
    std::uint64_t lastClient_ = 0;
    Instant now_ = Clock::now();
    bool isTurnDue_ = false;
    Instant intervalStart_ = now_;
    runtime::GatewayCounts countsBefore_;
    Interval last_;
    /// Set while the nodes' profiles of it are on their way.
    std::optional<Interval> ended_;
};

}  // namespace

RunResult<ServiceStatus> serve(const ProgramPtr& program, const ServiceSettings& settings,
                               const ServiceObserver& observer, const std::stop_token& stop) {
    RunResult<ServiceStatus> result{.diagnostics = checkHosts(settings.launch.hosts)};
    std::optional<Premises> premises;
    try {
        if (!hasErrors(result.diagnostics)) premises.emplace(prepare(program, settings));
    } catch (const std::runtime_error& error) {
        addError(result.diagnostics, {}, error.what());
    }
    runGuarded(result, [&] {
        for (const Diagnostic& warning : runtime::warningsForServing(*program)) {
            if (observer.onNote) observer.onNote(warning);
        }
        // A request to stop cancels the start. After that it must leave the time for the last answers.
        std::stop_source starting;
        auto cancelsStart =
            std::make_unique<std::stop_callback<std::function<void()>>>(stop, [&] { starting.request_stop(); });
        Service service(*premises, settings, observer, starting.get_token());
        cancelsStart.reset();
        result.found = service.run(stop);
    });
    return result;
}

}  // namespace perdix::deploy
