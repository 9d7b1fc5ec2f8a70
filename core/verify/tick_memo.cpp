// Memoises the transition function of a node: (local state, parcels taken) → (next local state, parcels sent). Many
// global states share each local one, so the engine runs far fewer ticks than the search makes moves.
//
//   local state  a snapshot of one node. Equal snapshots are interned, so that one number stands for each
//   idle tick    a tick without input
//   quiet        of a local state: an idle tick leaves it as it is, so the search need not try one as a move
//   standing     of a message: a quiet node sends it in every idle tick, so there are as many copies as anyone needs
//
// A tick that is not known yet is found in four phases:
//   1. Restore the node's snapshot, and hand it the parcels.
//   2. Run the engine, and collect what the node sends and the facts that properties watch.
//   3. Intern the new snapshot. If it is new, run one idle tick on it, to learn whether it is quiet and which of its
//      messages are standing.
//   4. Leave the standing messages out of the result, since the search counts them from the local state.
#include "core/verify/tick_memo.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/encoding.h"
#include "core/simulate/simulation.h"
#include "core/verify/budget.h"

namespace perdix::verification {
namespace {

[[noreturn]] void giveUp(const LimitFailure& failure) {
    const SourceRange& place = failure.place();
    const std::string where =
        place.known() ? fmt::format(" at {}:{}", place.file->path.string(), place.start().line) : "";
    throw TickTooLarge(fmt::format("stopped{}, where {}", where, failure.what()));
}

}  // namespace

class TickMemo::Collector : public engine::TickSink {
public:
    Collector(TickMemo& memo, engine::Node& node) : memo_(memo), node_(node) {}

    void send(ChannelId channel, NodeId to, Row row, bool /*repeat*/) override {
        const Executable& executable = *memo_.executable_;
        std::vector<Value> values =
            engine::toValues(row, executable.channels()[channel].columns, executable.deployment(), node_.heap());
        if (memo_.watch_ && executable.deployment()[to].isClient())
            memo_.watch_->pick(executable.factsOf(channel, values), outputs_);
        result.sent.push_back(memo_.parcels_.message(to, channel, std::move(values)));
    }

    void log(RelationId /*relation*/, Row /*row*/) override {}

    /// An input that the node never reads has held there all the same.
    void noteInput(const Parcel& parcel) {
        if (memo_.watch_) memo_.watch_->pick(memo_.executable_->factsOf(parcel.channel, parcel.values), inputs_);
    }

    void tickEnded() override {
        if (!memo_.watch_) return;
        WatchedFacts& held = result.facts.emplace_back(std::exchange(inputs_, {}));
        // All of them: a restored node cannot tell which of its persisted facts hold for the first time.
        memo_.watch_->pick(node_.facts(), held);
        held.insert(held.end(), outputs_.begin(), outputs_.end());
        outputs_.clear();
    }

    TickResult result;

private:
    TickMemo& memo_;
    engine::Node& node_;
    WatchedFacts inputs_;
    WatchedFacts outputs_;
};

TickMemo::TickMemo(const ProgramPtr& program, const SimulationOptions& options, Watching watching)
    : executable_(simulate::compileForSimulation(program, options.seed)),
      options_(options),
      parcels_(program, *executable_) {
    if (watching == Watching::Properties) watch_.emplace(executable_);
    for (const NodeId id : executable_->deployment().nodes().ids()) {
        if (!executable_->deployment()[id].isClient())
            newborn_[id] = nodes_.try_emplace(id, executable_, id).first->second.save();
    }
}

LocalId TickMemo::start(NodeId node) {
    return beforeIdling(intern(node, newborn_.at(node)));
}

/// A quiet node is usually treated as if it had already had an idle tick. That is wrong when input may come at any tick
/// and the idle tick can be observed: it sends a message, or a property negates a fact that holds in it. The node then
/// gets a twin of its state that is not quiet, so that the search tries both orders.
LocalId TickMemo::beforeIdling(LocalId local) {
    const bool shows = !locals_[local].standing.empty() || (watch_ && !watch_->monotone());
    if (options_.pacing == Pacing::Settling || !locals_[local].quiet || !shows) return local;
    const auto [entry, added] = beforeIdling_.try_emplace(local, locals_.size());
    if (added) {
        resultIds_.emplace_back();
        locals_.add({locals_[local].node, locals_[local].snapshot});
    }
    return entry->second;
}

LocalId TickMemo::intern(NodeId id, const std::optional<engine::Snapshot>& snapshot) {
    const auto [entry, added] = localIds_.try_emplace({id.index, snapshot ? snapshot->bytes : ""}, locals_.size());
    if (!added) return entry->second;
    resultIds_.emplace_back();
    LocalState& local = locals_.emplace_back(LocalState{id, snapshot});
    if (!snapshot) return entry->second;

    engine::Node& node = nodes_.at(id);
    Collector idle(*this, node);
    try {
        node.restore(*snapshot);
        node.tick(idle);
        local.quiet = node.save().bytes == snapshot->bytes;
    } catch (const LimitFailure& failure) {
        giveUp(failure);
    } catch (const RuleFailure&) {
        // The search meets the failure when it runs this tick itself.
        node = engine::Node(executable_, id);
    }
    if (!local.quiet) return entry->second;
    local.standing = std::move(idle.result.sent);
    std::sort(local.standing.begin(), local.standing.end());
    if (watch_) local.idleFacts = std::move(idle.result.facts.front());
    if (std::ranges::count_if(local.standing, [this](ParcelId parcel) { return parcels_.markEndless(parcel); }) > 0)
        throw CountingChanged();
    return entry->second;
}

TickResult TickMemo::run(LocalId local, std::span<const ParcelId> taken) {
    const NodeId id = locals_[local].node;
    engine::Node& node = nodes_.at(id);
    Collector collector(*this, node);
    node.restore(*locals_[local].snapshot);
    for (const ParcelId one : taken) {
        const Parcel& parcel = parcels_[one];
        if (parcel.kind == ParcelKind::Timer) {
            node.fire(parcel.timer);
            continue;
        }
        node.receive(parcel.channel, engine::toWords(parcel.values, executable_->deployment(), node.heap()));
        collector.noteInput(parcel);
    }
    std::optional<engine::Snapshot> after;
    try {
        options_.pacing == Pacing::AnyTick ? node.tick(collector) : node.advance(collector);
        after = node.save();
    } catch (const LimitFailure& failure) {
        giveUp(failure);
    } catch (const RuleFailure& failure) {
        failures_.push_back(failure.diagnostic());
        sortByPlace(failures_);
        node = engine::Node(executable_, id);
    }
    TickResult& result = collector.result;
    const bool unchanged = after && after->bytes == locals_[local].snapshot->bytes;
    const bool hasIdled = unchanged && (taken.empty() || locals_[local].quiet);
    result.next = hasIdled ? intern(id, after) : beforeIdling(intern(id, after));
    const LocalState& next = locals_[result.next];
    std::erase_if(result.sent, [&](ParcelId parcel) {
        return std::binary_search(locals_[local].standing.begin(), locals_[local].standing.end(), parcel) ||
               std::binary_search(next.standing.begin(), next.standing.end(), parcel);
    });
    if (!next.idleFacts.empty()) result.facts.push_back(next.idleFacts);
    return std::move(result);
}

std::optional<TickResultId> TickMemo::tick(LocalId local, std::span<const ParcelId> taken, MemoAccess access) {
    const absl::string_view key(reinterpret_cast<const char*>(taken.data()), taken.size_bytes());
    if (const auto known = resultIds_[local].find(key); known != resultIds_[local].end()) return known->second;
    if (access == MemoAccess::Read) return std::nullopt;
    const TickResultId id = results_.add(run(local, taken));
    resultIds_[local].emplace(key, id);
    return id;
}

std::optional<HeldId> TickMemo::heldAfter(HeldId held, TickResultId result, MemoAccess access) {
    if (!watch_) return held;
    const std::pair key(held.index, result.index);
    if (const auto known = heldAfter_.find(key); known != heldAfter_.end()) return known->second;
    if (access == MemoAccess::Read) return std::nullopt;
    for (const WatchedFacts& facts : results_[result].facts) held = watch_->extend(held, facts);
    return heldAfter_[key] = held;
}

HeldId TickMemo::heldAtStart(const std::vector<TickResultId>& firstTicks) {
    std::vector<WatchedFacts> together;
    for (const TickResultId id : firstTicks) {
        const std::vector<WatchedFacts>& ticks = results_[id].facts;
        together.resize(std::max(together.size(), ticks.size()));
        for (std::size_t tick = 0; tick < ticks.size(); ++tick)
            together[tick].insert(together[tick].end(), ticks[tick].begin(), ticks[tick].end());
    }
    HeldId held;
    for (const WatchedFacts& facts : together) held = watch_->extend(held, facts);
    return held;
}

}  // namespace perdix::verification
