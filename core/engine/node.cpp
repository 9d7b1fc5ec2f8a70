#include "core/engine/node.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/engine/evaluate/dispatcher.h"
#include "core/engine/evaluate/evaluator.h"
#include "core/engine/interruption.h"
#include "core/engine/store/log_watch.h"
#include "core/engine/store/snapshot.h"

namespace perdix::engine {

/// A tick is open from its first input until it has run. In between, the tables still hold the last tick's facts.
class Node::State {
public:
    State(ExecutablePtr executable, NodeId id, const NodeOptions& options)
        : executable_(std::move(executable)),
          component_(*executable_->deployment()[id].component),
          plan_(executable_->plan(component_)),
          store_(*executable_, id, plan_.tables),
          meter_(executable_->program().component(component_).rules.size(), options.timesRules),
          evaluator_(plan_.strata, store_, meter_, options.searches) {
        dispatchers_.reserve(plan_.outboxes.size());
        for (const OutboxPlan& outbox : plan_.outboxes) {
            const bool isLossy = std::ranges::count(options.lossyChannels, outbox.channel) > 0;
            dispatchers_.emplace_back(outbox, store_, options.linksAreReliable && !isLossy);
        }
        logWatches_.reserve(plan_.logged.size());
        for (const LogPlan& log : plan_.logged)
            logWatches_.emplace_back(log, store_.tables[log.facts], options.feedsWriteAheadLog);
        deriveStaticFacts();
        store_.skipsFailedMatches = options.skipsFailedMatches;
    }

    Store& store() { return store_; }
    Diagnostics takeSkippedMatches() { return std::exchange(store_.skippedMatches, {}); }
    const std::vector<RuleCounters>& ruleCounters() const { return meter_.counters(); }

    void receive(ChannelId channel, Row cells, std::size_t count) {
        const InboxPlan& inbox = plan_.inboxes[channel];
        if (inbox.sealing) {
            const std::size_t width = cells.size() / count;
            for (std::size_t i = 0; i < count; ++i) receiveBundle(inbox, cells.subspan(i * width, width));
        } else if (inbox.facts) {
            takeInput(*inbox.facts, cells, count);
        }
    }

    void fire(TimerId timer) { takeInput(plan_.timerTables[timer], {}); }

    void tick(TickSink& sink) {
        open();
        const bool idle = !std::exchange(hasInput_, false);
        if (!idle || settled) meter_.wake();
        store_.effort.beginTick();
        evaluator_.run();
        std::ranges::for_each(logWatches_, &LogWatch::beforeRollOver);
        const bool changed = evaluator_.rollOver();
        const TickKind tickKind{.settled = idle && !changed, .waking = idle && settled};
        settled = tickKind.settled;
        stateChanges += changed ? 1 : 0;
        ++store_.tickNumber;
        isOpen_ = false;
        for (LogWatch& watch : logWatches_) watch.report(sink);
        for (Dispatcher& dispatcher : dispatchers_) {
            if (dispatcher.send(tickKind, sink)) evaluator_.wake(dispatcher.table());
        }
        sink.tickEnded();
        if (idle) collectGarbage();
    }

    void takeInput(TableId table, Row cells, std::size_t count = 1) {
        open();
        hasInput_ = true;
        store_.tables[table].add(cells, count);
        evaluator_.wake(table);
    }

    void collectGarbage() {
        if (!store_.heap.worthSweeping()) return;
        evaluator_.markValues();
        for (const Ledger& table : store_.tables) store_.markValues(table.rows, table.plan().columns);
        store_.heap.sweep();
    }

    bool needsIdleTicks() const {
        return settled && (plan_.readsTickNumber || std::ranges::any_of(dispatchers_, &Dispatcher::repeatsMatter));
    }
    std::uint64_t ticks() const { return store_.tickNumber; }

    std::vector<Fact> facts(bool isStatic) const {
        std::vector<Fact> all;
        for (const RelationPlan& relation : plan_.relations) {
            if ((retentionOf(relation) == Retention::Static) == isStatic) listFacts(relation, all);
        }
        sortOut(all);
        return all;
    }

    std::vector<Fact> factsNamed(const std::set<std::string>& names) const {
        std::vector<Fact> named;
        for (const RelationPlan& relation : plan_.relations) {
            if (retentionOf(relation) != Retention::Static &&
                names.contains(executable_->program().relations[relation.relation].name))
                listFacts(relation, named);
        }
        return named;
    }

    TickFacts tickFacts() const {
        requireTraceable();
        TickFacts facts;
        for (const RelationPlan& relation : plan_.relations) {
            if (retentionOf(relation) == Retention::Persisted) {
                for (const RowNumber row : store_.tables[relation.facts].gained)
                    facts.lasting.push_back(factOf(relation, row));
            } else if (retentionOf(relation) != Retention::Static) {
                listFacts(relation, facts.transient);
            }
        }
        sortOut(facts.transient);
        return facts;
    }

    std::vector<Fact> carriedLogFacts() const {
        std::vector<Fact> facts;
        for (const LogPlan& log : plan_.logged) {
            if (log.durability == Durability::Carried) listFacts(log, facts, mark::carried);
        }
        return facts;
    }

    void recover(const std::vector<Fact>& logged) {
        for (const LogPlan& log : plan_.logged) {
            const Relation& relation = executable_->program().relations[log.relation];
            for (const Fact& fact : logged) {
                if (relation.admits(fact)) takeInput(log.facts, toWords(fact.values, store_.deployment, store_.heap));
            }
        }
        std::ranges::for_each(logWatches_, &LogWatch::noteRecovery);
        if (plan_.restartSignal) takeInput(*plan_.restartSignal, {});
    }

    Snapshot save() { return snapshotOf(plan_, store_); }

    void restore(const Snapshot& snapshot) {
        restoreSnapshot(snapshot, plan_, store_);
        evaluator_.startFromScratch();
        std::ranges::for_each(dispatchers_, &Dispatcher::forget);
        settled = isOpen_ = hasInput_ = false;
    }

    bool settled = false;
    std::uint64_t stateChanges = 0;

private:
    Retention retentionOf(const RelationPlan& relation) const { return plan_.tables[relation.facts].retention; }

    /// A Fact takes ten times the room of a row.
    void requireTraceable() const {
        const auto valuesOf = [this](const RelationPlan& relation) -> std::size_t {
            const Ledger& table = store_.tables[relation.facts];
            if (retentionOf(relation) == Retention::Static) return 0;
            return table.rows.width() *
                   (retentionOf(relation) == Retention::Persisted ? table.gained.size() : table.holding());
        };
        std::size_t values = 0;
        for (const RelationPlan& relation : plan_.relations) values += valuesOf(relation);
        if (values <= store_.limits.sizeOf(Limit::TracedValues)) return;
        throw tooMuchToTrace(
            executable_->program().relations[std::ranges::max_element(plan_.relations, {}, valuesOf)->relation],
            store_.limits);
    }

    Fact factOf(const RelationPlan& relation, RowNumber row) const {
        const Ledger& table = store_.tables[relation.facts];
        return {executable_->program().relations[relation.relation].name,
                toValues(table.rows[row], table.plan().columns, store_.deployment, store_.heap)};
    }

    void listFacts(const RelationPlan& relation, std::vector<Fact>& facts, Marks wanted = mark::holds) const {
        const Table& rows = store_.tables[relation.facts].rows;
        Poller poller;
        for (RowNumber row = 0; row < rows.size(); ++row) {
            poller.step();
            if ((rows.marks(row) & wanted) != 0) facts.push_back(factOf(relation, row));
        }
    }

    /// An unchecked table may hold a fact twice.
    static void sortOut(std::vector<Fact>& facts) {
        std::sort(facts.begin(), facts.end());
        facts.erase(std::unique(facts.begin(), facts.end()), facts.end());
    }

    void deriveStaticFacts() {
        const CheckedProgram& program = executable_->program();
        for (const RelationPlan& relation : plan_.relations) {
            const std::optional<ComponentId> listed = program.relations[relation.relation].lists;
            if (!listed) continue;
            for (const NodeId id : store_.deployment.instancesOf(*listed)) {
                const Word address = id.index;
                store_.tables[relation.facts].add({&address, 1});
            }
        }
        RuleMeter meter(program.syntax.statics.rules.size(), false);
        Evaluator statics(plan_.staticStrata, store_, meter);
        statics.run();
        statics.rollOver();
        statics.beginTick();
    }

    void open() {
        if (!std::exchange(isOpen_, true)) evaluator_.beginTick();
    }

    /// The row is the marker's columns, and last the set of the sealed facts.
    void receiveBundle(const InboxPlan& inbox, Row row) {
        const Row marker = row.first(row.size() - 1);
        if (inbox.marker) takeInput(*inbox.marker, marker);
        if (!inbox.facts) return;
        const std::vector<TypeKind>& columns = plan_.tables[*inbox.facts].columns;
        const std::size_t first = inbox.sealing->first;
        std::vector<Word> fact(marker.begin(), marker.end());
        fact.insert(fact.begin() + static_cast<std::ptrdiff_t>(first), inbox.sealing->width, 0);
        for (CompoundReader items(store_.heap.bytes(row.back()), store_.deployment, store_.heap); !items.atEnd();) {
            CompoundReader cells = items.enter();
            for (std::size_t column = first; column < first + inbox.sealing->width; ++column)
                fact[column] = cells.take(columns[column]);
            takeInput(*inbox.facts, fact);
        }
    }

    ExecutablePtr executable_;
    ComponentId component_;
    const ComponentPlan& plan_;
    Store store_;
    RuleMeter meter_;
    Evaluator evaluator_;
    std::vector<Dispatcher> dispatchers_;
    std::vector<LogWatch> logWatches_;
    bool isOpen_ = false;
    bool hasInput_ = false;
};

LimitFailure tooMuchToTrace(const Relation& culprit, const Limits& limits) {
    return {culprit.range, fmt::format("with `{}`, one tick has more than the {} values that a simulation records{}",
                                       culprit.name, limits[Limit::TracedValues], limitHint(Limit::TracedValues))};
}

Node::Node(ExecutablePtr executable, NodeId id, const NodeOptions& options)
    : state_(std::make_unique<State>(std::move(executable), id, options)) {}
Node::Node(Node&&) noexcept = default;
Node& Node::operator=(Node&&) noexcept = default;
Node::~Node() = default;

Heap& Node::heap() {
    return state_->store().heap;
}
void Node::receive(ChannelId channel, Row cells, std::size_t count) {
    state_->receive(channel, cells, count);
}
void Node::fire(TimerId timer) {
    state_->fire(timer);
}
Store& Node::store() {
    return state_->store();
}
void Node::addFacts(TableId table, Row cells, std::size_t count) {
    state_->takeInput(table, cells, count);
}
void Node::collectGarbage() {
    state_->collectGarbage();
}
void Node::tick(TickSink& sink) {
    state_->tick(sink);
}

void Node::advance(TickSink& sink) {
    tick(sink);
    for (int count = 0; count < settlingLimit && !settled(); ++count) tick(sink);
}

Diagnostics Node::takeSkippedMatches() {
    return state_->takeSkippedMatches();
}
void Node::liftLimits(bool isLifted) {
    state_->store().effort.isLifted = isLifted;
}
std::int64_t Node::steps() const {
    return state_->store().effort.total();
}
bool Node::settled() const {
    return state_->settled;
}
bool Node::needsIdleTicks() const {
    return state_->needsIdleTicks();
}
std::uint64_t Node::stateChanges() const {
    return state_->stateChanges;
}
std::uint64_t Node::ticks() const {
    return state_->ticks();
}
const std::vector<RuleCounters>& Node::ruleCounters() const {
    return state_->ruleCounters();
}
std::vector<Fact> Node::facts() const {
    return state_->facts(false);
}
std::vector<Fact> Node::factsNamed(const std::set<std::string>& names) const {
    return state_->factsNamed(names);
}
TickFacts Node::tickFacts() const {
    return state_->tickFacts();
}
std::vector<Fact> Node::staticFacts() const {
    return state_->facts(true);
}
std::vector<Fact> Node::carriedLogFacts() const {
    return state_->carriedLogFacts();
}
void Node::recover(const std::vector<Fact>& logged) {
    state_->recover(logged);
}
Snapshot Node::save() const {
    return state_->save();
}
void Node::restore(const Snapshot& snapshot) {
    state_->restore(snapshot);
}

}  // namespace perdix::engine
