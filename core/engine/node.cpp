#include "core/engine/node.h"

#include <algorithm>

#include "core/engine/evaluator.h"
#include "core/engine/snapshot.h"

namespace perdix {

/// A tick is open from its first input until it has run. In between, the tables still hold the last tick's facts.
class Node::State {
public:
    State(ExecutablePtr executable, NodeId id, NodeOptions options)
        : executable_(std::move(executable)),
          plan_(executable_->plan(*executable_->deployment()[id].component)),
          store_(*executable_, id, plan_),
          meter_(executable_->program().component(*executable_->deployment()[id].component).rules.size(),
                 options.timesRules),
          evaluator_(plan_.strata, store_),
          earlierRows_(plan_.tables.size()),
          carriedRows_(plan_.tables.size()),
          loggedRows_(plan_.tables.size()) {
        listComponents();
        Evaluator(plan_.staticStrata, store_).run();
    }

    Heap& heap() { return store_.heap; }
    const std::vector<RuleCounters>& ruleCounters() const { return meter_.counters(); }

    void receive(ChannelId channel, Row row) {
        const InboxPlan& inbox = plan_.inboxes[channel];
        if (executable_->channels()[channel].bundle) return receiveBundle(channel, inbox, row);
        if (inbox.facts) takeInput(*inbox.facts, row);
    }

    void fire(TimerId timer) { takeInput(plan_.timerTables[timer], {}); }

    void tick(TickSink& sink) {
        open();
        meter_.wake();
        evaluator_.run(&meter_);
        const bool idle = !std::exchange(hasInput_, false);
        const bool changed =
            std::ranges::any_of(plan_.relations, [this](const RelationPlan& one) { return changes(one); });
        const bool waking = idle && settled;
        settled = idle && !changed;
        stateChanges += changed ? 1 : 0;
        ++store_.tickNumber;
        isOpen_ = false;
        for (const RelationPlan& relation : plan_.relations) {
            if (relation.logged) logNewFacts(relation, sink);
        }
        repeatsMatter_ = false;
        for (const OutboxPlan& outbox : plan_.outboxes) send(outbox, waking, sink);
        sink.tickEnded();
        if (idle && store_.heap.worthSweeping()) sweepHeap();
    }

    bool needsIdleTicks() const { return settled && (repeatsMatter_ || plan_.readsTickNumber); }
    std::uint64_t ticks() const { return store_.tickNumber; }

    std::vector<Fact> facts(bool isStatic) const {
        std::vector<Fact> all;
        for (const RelationPlan& relation : plan_.relations) {
            if (relation.isStatic == isStatic) listFacts(relation, 0, all);
        }
        std::sort(all.begin(), all.end());
        return all;
    }

    TickFacts tickFacts() const {
        TickFacts facts;
        for (const RelationPlan& relation : plan_.relations) {
            if (!relation.isStatic)
                listFacts(relation, earlierRows_[relation.facts], relation.lasting ? facts.lasting : facts.passing);
        }
        return facts;
    }

    Snapshot save() const { return snapshotOf(plan_, store_); }

    void restore(const Snapshot& snapshot) {
        restoreSnapshot(snapshot, plan_, store_);
        std::ranges::fill(loggedRows_, 0);
        settled = isOpen_ = hasInput_ = false;
    }

    bool settled = false;
    std::uint64_t stateChanges = 0;

private:
    std::vector<Value> valuesOf(Row row, const std::vector<TypeKind>& columns) const {
        return toValues(row, columns, store_.deployment, store_.heap);
    }

    void listFacts(const RelationPlan& relation, RowNumber first, std::vector<Fact>& facts) const {
        const Table& table = store_.tables[relation.facts];
        for (RowNumber row = first; row < table.size(); ++row) {
            facts.push_back({executable_->program().relations[relation.relation].name,
                             valuesOf(table[row], plan_.tables[relation.facts].columns)});
        }
    }

    void listComponents() {
        for (const RelationPlan& relation : plan_.relations) {
            const std::optional<ComponentId> listed = executable_->program().relations[relation.relation].lists;
            if (!listed) continue;
            for (const NodeId id : store_.deployment.instancesOf(*listed)) {
                const Word address = id.index;
                store_.tables[relation.facts].insert({&address, 1});
            }
        }
    }

    /// Replaces the last tick's facts with those that it carried forward.
    void open() {
        if (std::exchange(isOpen_, true)) return;
        for (const RelationPlan& relation : plan_.relations) {
            Table& facts = store_.tables[relation.facts];
            if (!relation.lasting) facts.clear();
            earlierRows_[relation.facts] = facts.size();
            if (relation.next) {
                Table& next = store_.tables[*relation.next];
                if (!relation.lasting) std::swap(facts, next);
                for (RowNumber row = 0; row < next.size(); ++row) facts.insert(next[row]);
                next.clear();
            }
            carriedRows_[relation.facts] = facts.size();
        }
    }

    void takeInput(TableId table, Row row) {
        open();
        hasInput_ = true;
        store_.tables[table].insert(row);
    }

    void receiveBundle(ChannelId channel, const InboxPlan& inbox, Row row) {
        const std::vector<Fact> facts =
            executable_->factsOf(channel, valuesOf(row, executable_->channels()[channel].columns));
        for (const Fact& fact : facts) {
            const std::optional<TableId> table = &fact == &facts.back() ? inbox.marker : inbox.facts;
            if (table) takeInput(*table, toWords(fact.values, store_.deployment, store_.heap));
        }
    }

    /// Whether the next tick starts with other facts than this one did. Those that this one did are its first rows.
    bool changes(const RelationPlan& relation) const {
        const Table& facts = store_.tables[relation.facts];
        const RowNumber carried = carriedRows_[relation.facts];
        if (relation.lasting && facts.size() != carried) return true;
        if (!relation.next) return false;
        const Table& next = store_.tables[*relation.next];
        if (!relation.lasting && next.size() != carried) return true;
        for (RowNumber row = 0; row < next.size(); ++row) {
            if (facts.find(next[row]) >= carried) return true;
        }
        return false;
    }

    void logNewFacts(const RelationPlan& relation, TickSink& sink) {
        const Table& facts = store_.tables[relation.facts];
        Table& before = store_.tables[*relation.logged];
        for (RowNumber row = loggedRows_[relation.facts]; row < facts.size(); ++row) {
            if (before.find(facts[row]) == noRow) sink.log(relation.relation, facts[row]);
        }
        if (relation.lasting) {
            loggedRows_[relation.facts] = facts.size();
            return;
        }
        before.clear();
        for (RowNumber row = 0; row < facts.size(); ++row) before.insert(facts[row]);
    }

    /// A message that stays true is sent again only when a settled node is woken, or two nodes could keep each other
    /// busy for ever. One that stops being true is sent a last time, for the copies that were held back.
    void send(const OutboxPlan& outbox, bool waking, TickSink& sink) {
        Table& messages = store_.tables[outbox.messages];
        Table& standing = store_.tables[outbox.standing];
        const auto emit = [&](Row row, bool repeat) {
            sink.send(outbox.channel, NodeId(row.back()), row.first(row.size() - 1), repeat);
        };
        const auto matters = [&](Row row) {
            return !outbox.repeatsDroppable && !store_.deployment[NodeId(row.back())].isClient();
        };
        for (RowNumber number = 0; number < messages.size(); ++number) {
            const bool repeat = standing.find(messages[number]) != noRow;
            if (!repeat || waking) emit(messages[number], repeat);
            repeatsMatter_ = repeatsMatter_ || (settled && matters(messages[number]));
        }
        if (settled && !(messages.empty() && standing.empty())) {
            for (RowNumber number = 0; number < standing.size(); ++number) {
                if (matters(standing[number]) && messages.find(standing[number]) == noRow)
                    emit(standing[number], false);
            }
            std::swap(messages, standing);
        }
        messages.clear();
    }

    void sweepHeap() {
        evaluator_.markConstants();
        for (const TableId id : plan_.tables.ids()) {
            const Table& table = store_.tables[id];
            for (std::size_t column = 0; column < table.width(); ++column) {
                if (!livesInHeap(plan_.tables[id].columns[column])) continue;
                for (RowNumber row = 0; row < table.size(); ++row) store_.heap.mark(table[row][column]);
            }
        }
        store_.heap.sweep();
    }

    ExecutablePtr executable_;
    const ComponentPlan& plan_;
    Store store_;
    RuleMeter meter_;
    Evaluator evaluator_;
    /// How many of a table's first rows held in the tick before, and how many this tick began with.
    IdVector<TableId, RowNumber> earlierRows_;
    IdVector<TableId, RowNumber> carriedRows_;
    IdVector<TableId, RowNumber> loggedRows_;
    bool isOpen_ = false;
    bool hasInput_ = false;
    bool repeatsMatter_ = false;
};

Node::Node(ExecutablePtr executable, NodeId id, NodeOptions options)
    : state_(std::make_unique<State>(std::move(executable), id, options)) {}
Node::Node(Node&&) noexcept = default;
Node& Node::operator=(Node&&) noexcept = default;
Node::~Node() = default;

Heap& Node::heap() {
    return state_->heap();
}
void Node::receive(ChannelId channel, Row row) {
    state_->receive(channel, row);
}
void Node::fire(TimerId timer) {
    state_->fire(timer);
}
void Node::tick(TickSink& sink) {
    state_->tick(sink);
}

void Node::advance(TickSink& sink) {
    tick(sink);
    for (int count = 0; count < settlingLimit && !settled(); ++count) tick(sink);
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
TickFacts Node::tickFacts() const {
    return state_->tickFacts();
}
std::vector<Fact> Node::staticFacts() const {
    return state_->facts(true);
}
Snapshot Node::save() const {
    return state_->save();
}
void Node::restore(const Snapshot& snapshot) {
    state_->restore(snapshot);
}

}  // namespace perdix
