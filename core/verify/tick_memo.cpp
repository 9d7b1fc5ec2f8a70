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
//
// A move is all the ticks until the node has settled, but a log is on disk tick by tick. So where logs are watched, a
// move that sends a message and logs a fact in a later tick has a second result, which is cut short between the two:
//   - In the other program, the node goes no further. The message then travels while the fact is not on disk.
//   - In the original, the node goes on, but the later facts do not count as logged, and the later messages are lost.
//     The original has not promised that such a fact is on disk before the message, or before anything that the
//     client does because of it.
#include "core/verify/tick_memo.h"

#include <algorithm>

#include "core/engine/encoding.h"
#include "core/engine/plan.h"
#include "core/simulate/present_facts.h"
#include "core/verify/budget.h"

namespace perdix::verification {
namespace {

bool isStanding(ParcelId parcel, const LocalState& local) {
    return std::binary_search(local.standing.begin(), local.standing.end(), parcel);
}

}  // namespace

class TickMemo::Collector : public engine::TickSink {
public:
    explicit Collector(TickMemo& memo, NodeId id) : memo_(memo), executable_(*memo.executable_), id_(id) {}

    /// One tick, or as many as the node needs to settle.
    void run(engine::Node& node, std::span<const ParcelId> taken, Pacing pacing) {
        node_ = &node;
        for (const ParcelId id : taken) hand(id);
        pacing == Pacing::AnyTick ? node.tick(*this) : node.advance(*this);
    }

    void send(ChannelId channel, NodeId to, Row row, bool /*repeat*/) override {
        poller_.step();
        const Channel& shape = executable_.channels()[channel];
        std::vector<Value> values = engine::toValues(row, shape.columns, executable_.deployment(), node_->heap());
        if (executable_.deployment()[to].isClient()) {
            memo_.coverage_.outputs.insert(executable_.program().relations[shape.relation].name);
            if (memo_.watch_) pick(executable_.factsOf(channel, values), to);
        }
        result.sent.push_back(memo_.parcels_.message(id_, to, channel, std::move(values)));
    }

    void log(RelationId id, Row row) override {
        const bool isRemembered = memo_.faults_.restarts > 0 && isReplayed(id);
        if (!memo_.watchesLogs() && !isRemembered) return;
        poller_.step();
        const Deployment& deployment = executable_.deployment();
        const Relation& relation = executable_.program().relations[id];
        std::vector<TypeKind> columns;
        columns.reserve(relation.arity());
        for (const Attribute& attribute : relation.attributes) columns.push_back(attribute.type.kind);
        Fact fact{relation.name, engine::toValues(row, columns, deployment, node_->heap())};
        if (memo_.watchesLogs()) memo_.watching_.logs->pick(fact, deployment[deployment[id_].self].address, watched_);
        if (isRemembered) replayed.insert(std::move(fact));
    }

    void tickEnded() override {
        if (!memo_.watch_ && !memo_.watchesLogs()) return;
        // All of them: a restored node cannot tell which of its persisted facts hold for the first time.
        if (memo_.watch_) pick(node_->factsNamed(memo_.watch_->watched()), id_);
        result.facts.push_back(std::exchange(watched_, {}));
        sentByTick.push_back(result.sent.size());
    }

    TickResult result;
    /// How many messages had been sent by the end of each tick.
    std::vector<std::size_t> sentByTick;
    /// What was logged of the relations that a restart replays.
    std::set<Fact> replayed;

private:
    bool isReplayed(RelationId id) const {
        const std::vector<engine::LogPlan>& logs = executable_.plan(*executable_.deployment()[id_].component).logged;
        return std::ranges::find(logs, id, &engine::LogPlan::relation)->durability == engine::Durability::Replayed;
    }

    void pick(const std::vector<Fact>& facts, NodeId at) {
        memo_.watch_->pick(facts, at, watched_);
        for (const Fact& fact : facts) memo_.noteSeen(fact.relation);
    }

    void hand(ParcelId id) {
        const Parcel& parcel = memo_.parcels_[id];
        if (parcel.kind == ParcelKind::Timer) return node_->fire(parcel.timer);
        if (parcel.kind == ParcelKind::Input)
            memo_.coverage_.inputs.insert(memo_.parcels_.inputs()[parcel.unsent.index].line);
        node_->receive(parcel.channel, engine::toWords(parcel.values, executable_.deployment(), node_->heap()));
        // An input that the node never reads has held there all the same.
        if (memo_.watch_) pick(executable_.factsOf(parcel.channel, parcel.values), id_);
    }

    TickMemo& memo_;
    const Executable& executable_;
    NodeId id_;
    engine::Node* node_ = nullptr;
    WatchedFacts watched_;
    engine::Poller poller_;
};

TickMemo::TickMemo(const ProgramPtr& program, const SimulationOptions& options, Watching watching,
                   const FaultBounds& faults)
    : executable_(simulate::compileForSimulation(program, options.seed)),
      options_(options),
      watching_(std::move(watching)),
      faults_(faults),
      parcels_(program, *executable_, faults) {
    if (!watching_.properties.empty()) watch_.emplace(executable_, watching_.properties);
    logs_.add(&logIds_.try_emplace({}).first->first);
    for (const NodeId id : executable_->deployment().nodes().ids()) {
        if (executable_->deployment()[id].isClient()) continue;
        engine::Interruption::poll();
        newborn_[id] = nodes_.try_emplace(id, executable_, id).first->second.save();
    }
}

void TickMemo::forget(const SafetyProperty& property) {
    watch_->forget(property);
    heldAfter_.clear();
}

LocalId TickMemo::start(NodeId node) {
    return beforeIdling(intern(node, newborn_.at(node), {}));
}

std::optional<Diagnostic> TickMemo::workOn(NodeId id, const std::function<void(engine::Node&)>& work) {
    // A node whose tick ends in an exception is of no more use, so it goes back only if all is well.
    nodes_.try_emplace(id, executable_, id);
    auto entry = nodes_.extract(id);
    try {
        work(entry.mapped());
    } catch (const LimitFailure& failure) {
        throw TickTooLarge(stopAt(failure));
    } catch (const RuleFailure& failure) {
        return failure.diagnostic();
    }
    const std::vector<engine::RuleCounters>& counters = entry.mapped().ruleCounters();
    for (RuleRef rule{*executable_->deployment()[id].component}; rule.index < counters.size(); ++rule.index) {
        if (counters[rule.index].hasFired()) coverage_.fired.insert(rule);
    }
    nodes_.insert(std::move(entry));
    return std::nullopt;
}

LocalId TickMemo::add(LocalState local) {
    resultIds_.emplace_back();
    return locals_.add(std::move(local));
}

/// A quiet node is usually treated as if it had already had an idle tick. That is wrong when input may come at any tick
/// and the idle tick can be observed: it sends a message, or a property negates a fact that holds in it. The node then
/// gets a twin of its state that is not quiet, so that the search tries both orders.
LocalId TickMemo::beforeIdling(LocalId local) {
    const bool shows = !locals_[local].standing.empty() || (watch_ && !watch_->monotone());
    if (options_.pacing == Pacing::Settling || !locals_[local].quiet || !shows) return local;
    const auto [entry, added] = beforeIdling_.try_emplace(local, locals_.size());
    if (added) add({.node = locals_[local].node, .snapshot = locals_[local].snapshot, .log = locals_[local].log});
    return entry->second;
}

LocalId TickMemo::stopped(NodeId id, const std::optional<Diagnostic>& failure) {
    anyFailure_ = anyFailure_ || failure;
    const auto [entry, added] = stoppedIds_.try_emplace(
        {id, failure ? failure->range.begin : 0, failure ? failure->message : ""}, locals_.size());
    if (added) add({.node = id, .failure = failure});
    return entry->second;
}

ReplayedLogId TickMemo::extendLog(ReplayedLogId log, std::set<Fact> facts) {
    if (facts.empty()) return log;
    facts.insert(logs_[log]->begin(), logs_[log]->end());
    const auto [entry, added] = logIds_.try_emplace(std::move(facts), logs_.size());
    if (added) logs_.add(&entry->first);
    return entry->second;
}

LocalId TickMemo::intern(NodeId id, const engine::Snapshot& snapshot, ReplayedLogId log) {
    std::tuple key(id.index, log.index, snapshot.bytes);
    if (const auto known = localIds_.find(key); known != localIds_.end()) return known->second;
    LocalState local{.node = id, .snapshot = snapshot, .log = log};
    Collector idle(*this, id);
    // If a rule fails, the node is not quiet, and the search meets the failure when it runs this tick itself.
    workOn(id, [&](engine::Node& node) {
        node.restore(snapshot);
        idle.run(node, {}, Pacing::AnyTick);
        local.quiet = node.save().bytes == snapshot.bytes && extendLog(log, idle.replayed) == log;
    });
    if (!idle.result.facts.empty() && (local.quiet || watchesLogs()))
        local.idleFacts = std::move(idle.result.facts.front());
    if (local.quiet) local.standing = std::move(idle.result.sent);
    std::sort(local.standing.begin(), local.standing.end());
    const bool countsDiffer =
        std::ranges::count_if(local.standing, [this](ParcelId parcel) { return parcels_.markEndless(parcel); }) > 0;
    const LocalId added = localIds_[std::move(key)] = add(std::move(local));
    if (countsDiffer) throw CountingChanged();
    return added;
}

LocalId TickMemo::counterpartOf(LocalId local, NodeId node, const std::optional<engine::Snapshot>& snapshot,
                                std::set<Fact> log) {
    if (!snapshot) return stopped(node, std::optional(locals_[local].failure));
    const LocalId twin = intern(node, *snapshot, extendLog({}, std::move(log)));
    return locals_[local].quiet ? twin : beforeIdling(twin);
}

TickResult TickMemo::conclude(LocalId local, Collector& collector, const std::function<void(engine::Node&)>& work,
                              bool mayIdle) {
    const NodeId id = locals_[local].node;
    engine::Snapshot after;
    const std::optional<Diagnostic> failure = workOn(id, [&](engine::Node& node) {
        node.restore(*locals_[local].snapshot);
        work(node);
        after = node.save();
    });
    TickResult& result = collector.result;
    if (failure) {
        result.next = stopped(id, failure);
    } else {
        const LocalId next = intern(id, after, extendLog(locals_[local].log, collector.replayed));
        result.next = mayIdle && after.bytes == locals_[local].snapshot->bytes ? next : beforeIdling(next);
    }
    if (watchesLogs()) addCuts(local, collector.sentByTick, result);
    const LocalState& next = locals_[result.next];
    std::erase_if(result.sent, [&](ParcelId parcel) { return isStanding(parcel, next); });
    if (watch_ && !next.idleFacts.empty()) result.facts.push_back(next.idleFacts);
    return std::move(result);
}

TickResult TickMemo::run(LocalId local, std::span<const ParcelId> taken) {
    Collector collector(*this, locals_[local].node);
    TickResult result = conclude(
        local, collector, [&](engine::Node& node) { collector.run(node, taken, options_.pacing); },
        taken.empty() || locals_[local].quiet);
    std::erase_if(result.sent, [&](ParcelId parcel) { return isStanding(parcel, locals_[local]); });
    return result;
}

TickResult TickMemo::crash(LocalId local) {
    const NodeId id = locals_[local].node;
    TickResult result{stopped(id, std::nullopt)};
    if (watch_) watch_->pickCrash(id, result.facts.emplace_back());
    return result;
}

TickResult TickMemo::restart(LocalId local) {
    const NodeId id = locals_[local].node;
    Collector collector(*this, id);
    const auto recover = [&](engine::Node& node) {
        std::vector<Fact> logged = node.carriedLogFacts();
        std::ranges::copy(*logs_[locals_[local].log], std::back_inserter(logged));
        node.restore(newborn_.at(id));
        node.recover(logged);
        collector.run(node, {}, options_.pacing);
    };
    return conclude(local, collector, recover, false);
}

std::optional<TickResultId> TickMemo::suffer(LocalId local, FaultKind fault, MemoAccess access) {
    if (const auto known = faultIds_.find({local, fault}); known != faultIds_.end()) return known->second;
    if (access == MemoAccess::Read) return std::nullopt;
    const TickResultId id = results_.add(fault == FaultKind::Restart ? restart(local) : crash(local));
    return faultIds_[{local, fault}] = id;
}

const std::vector<ParcelId>* TickMemo::inputsAfter(const std::vector<ParcelId>& outputs, MemoAccess access) {
    if (access == MemoAccess::Extend && !parcels_.inputsAfter(outputs)) parcels_.allowInputsAfter(outputs);
    return parcels_.inputsAfter(outputs);
}

std::vector<Fact> TickMemo::presentFacts(LocalId local, const Names& names) {
    std::vector<Fact> facts;
    // If a rule fails, the search meets that when it runs these ticks itself.
    workOn(locals_[local].node,
           [&](engine::Node& node) { facts = simulate::settledFacts(node, *locals_[local].snapshot, names); });
    return facts;
}

void TickMemo::addCuts(LocalId local, const std::vector<std::size_t>& sentByTick, TickResult& whole) {
    // A restored node logs again all that it holds. In the original that must not count, as it may have been cut off.
    std::set<WatchedFactId> logged(locals_[local].idleFacts.begin(), locals_[local].idleFacts.end());
    TickResult cut{watching_.side == Side::Original ? whole.next : stopped(locals_[local].node, std::nullopt)};
    std::size_t sentAtLastCut = 0;
    for (std::size_t tick = 0, at = 0; tick < whole.facts.size(); ++tick) {
        WatchedFacts news = whole.facts[tick];
        std::erase_if(news, [&](WatchedFactId fact) { return !logged.insert(fact).second; });
        if (!news.empty() && cut.sent.size() > sentAtLastCut) {
            whole.cuts.push_back(results_.add(cut));
            sentAtLastCut = cut.sent.size();
        }
        if (watching_.side == Side::Original) whole.facts[tick] = std::move(news);
        cut.facts.push_back(whole.facts[tick]);
        for (; at < sentByTick[tick]; ++at) {
            if (!isStanding(whole.sent[at], locals_[local])) cut.sent.push_back(whole.sent[at]);
        }
    }
}

std::optional<TickResultId> TickMemo::tick(LocalId local, std::span<const ParcelId> taken, MemoAccess access) {
    const absl::string_view key(reinterpret_cast<const char*>(taken.data()), taken.size_bytes());
    if (const auto known = resultIds_[local].find(key); known != resultIds_[local].end()) return known->second;
    if (access == MemoAccess::Read) return std::nullopt;
    const TickResultId id = results_.add(run(local, taken));
    resultIds_[local].emplace(key, id);
    return id;
}

HeldId TickMemo::extend(HeldId held, const WatchedFacts& facts) {
    try {
        return watch_ ? watch_->extend(held, facts) : watching_.logs->extend(held, facts);
    } catch (const LimitFailure& failure) {
        // Other searches do not judge this property, and can go on.
        throw Inconclusive(stopAt(failure));
    }
}

std::optional<HeldId> TickMemo::heldAfter(HeldId held, TickResultId result, MemoAccess access) {
    if (!watch_ && !watchesLogs()) return held;
    const std::pair key(held.index, result.index);
    if (const auto known = heldAfter_.find(key); known != heldAfter_.end()) return known->second;
    if (access == MemoAccess::Read) return std::nullopt;
    for (const WatchedFacts& facts : results_[result].facts) held = extend(held, facts);
    return heldAfter_[key] = held;
}

HeldId TickMemo::heldAtStart(const std::vector<TickResultId>& firstTicks) {
    // What a node logs when it starts follows from no input, so no output has to wait for it.
    if (watchesLogs() && watching_.side == Side::Original) return {};
    std::vector<WatchedFacts> together;
    for (const TickResultId id : firstTicks) {
        const std::vector<WatchedFacts>& ticks = results_[id].facts;
        together.resize(std::max(together.size(), ticks.size()));
        for (std::size_t tick = 0; tick < ticks.size(); ++tick)
            together[tick].insert(together[tick].end(), ticks[tick].begin(), ticks[tick].end());
    }
    HeldId held;
    for (const WatchedFacts& facts : together) held = extend(held, facts);
    return held;
}

}  // namespace perdix::verification
