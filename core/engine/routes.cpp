#include "core/engine/routes.h"

#include <algorithm>

#include "core/engine/evaluate/operations.h"
#include "core/engine/plan_queries.h"
#include "core/engine/route_search.h"

namespace perdix::engine {
namespace {

/// For all channels together, so that a node starts within some milliseconds.
constexpr std::int64_t mostSymbolicSteps = 50'000;

using Readers = IdVector<TableId, std::vector<const RulePlan*>>;

/// For one channel.
class RouteFinder {
public:
    RouteFinder(const ComponentPlan& plan, const Readers& readers, Store& store, bool writesLog, TableId input)
        : plan_(plan), readers_(readers), store_(store), writesLog_(writesLog), input_(input) {}

    std::optional<std::vector<Route>> find(std::int64_t& stepsLeft) {
        SymbolicRow message;
        for (std::size_t column = 0; column < plan_.tables[input_].columns.size(); ++column)
            message.cells.emplace_back(MessageColumn{column});
        facts_.emplace_back(input_, std::move(message));
        // Following a fact adds to the list.
        std::size_t followed = 0;
        while (followed < facts_.size()) {
            const auto [table, row] = facts_[followed++];
            if (!follow(table, row, stepsLeft)) return std::nullopt;
        }
        return routes_;
    }

private:
    bool follow(TableId table, const SymbolicRow& row, std::int64_t& stepsLeft) {
        if (plan_.tables[table].retention != Retention::Wiped || plan_.tables[table].recursive) return false;
        if (writesLog_ && std::ranges::count(plan_.logged, table, &RelationPlan::facts) > 0) return false;
        return std::ranges::all_of(readers_[table], [&](const RulePlan* rule) {
            const auto heads = isLinear(*rule, plan_) ? symbolicHeadsOf(*rule, row, store_, stepsLeft) : std::nullopt;
            return heads && std::ranges::all_of(*heads, [&](const SymbolicRow& head) { return add(*rule, head); });
        });
    }

    /// A tick gives each row once. So it fails if another route might give the same row.
    bool add(const RulePlan& rule, const SymbolicRow& head) {
        for (const auto& [table, row] : facts_) {
            if (table != rule.target) continue;
            if (row == head) return true;
            if (!row.condition.contradicts(head.condition) && mayBeEqual(row, head)) return false;
        }
        facts_.emplace_back(rule.target, head);
        Route& route = routes_.emplace_back(Route{rule.position, valuesOf(head.condition.required), {}, {}});
        for (const auto& words : head.condition.excluded) route.excluded.push_back(valuesOf(words));
        conditions_ += route.required.size() + route.excluded.size();
        if (routes_.size() > mostRoutes || conditions_ > mostConditions) return false;

        const auto outbox = std::ranges::find(plan_.outboxes, rule.target, &OutboxPlan::messages);
        if (outbox == plan_.outboxes.end()) return true;
        route.sends = messageOf(*outbox, head.cells);
        return route.sends.has_value();
    }

    bool mayBeEqual(const SymbolicRow& one, const SymbolicRow& other) const {
        const auto instanceOf = [this](const Symbol& symbol) -> std::optional<std::int64_t> {
            const auto* owner = std::get_if<OwnerSymbol>(&symbol);
            const Word* address = owner ? std::get_if<Word>(&owner->address) : nullptr;
            return address ? std::optional(partitionsOf(*address, store_.deployment).low) : std::nullopt;
        };
        return std::ranges::equal(one.cells, other.cells, [&](const Symbol& left, const Symbol& right) {
            if (std::holds_alternative<Word>(left) && std::holds_alternative<Word>(right)) return left == right;
            return !instanceOf(left) || !instanceOf(right) || instanceOf(left) == instanceOf(right);
        });
    }

    ColumnValues valuesOf(const MessageCondition::Words& words) const {
        ColumnValues values;
        for (const auto& [column, word] : words)
            values[column] = store_.valueOf(word, plan_.tables[input_].columns[column]);
        return values;
    }

    /// Unset if a partition's address is in the message itself. The destination is last in a head.
    std::optional<RoutedMessage> messageOf(const OutboxPlan& outbox, std::vector<Symbol> head) const {
        RoutedMessage message{.channel = outbox.channel, .cells = {}, .destination = {}, .keyColumn = {}};
        if (const auto* owner = std::get_if<OwnerSymbol>(&head.back())) {
            message.keyColumn = owner->key.position;
            head.back() = std::visit([](auto address) { return Symbol(address); }, owner->address);
        }
        for (std::size_t column = 0; column < head.size(); ++column) {
            RouteCell& cell = column + 1 < head.size() ? message.cells.emplace_back() : message.destination;
            if (const auto* constant = std::get_if<Word>(&head[column])) {
                cell = store_.valueOf(*constant, plan_.tables[outbox.messages].columns[column]);
            } else if (const auto* taken = std::get_if<MessageColumn>(&head[column])) {
                cell = *taken;
            } else {
                return std::nullopt;
            }
        }
        return message;
    }

    const ComponentPlan& plan_;
    const Readers& readers_;
    Store& store_;
    bool writesLog_;
    TableId input_;
    /// The message, and all that follows from it.
    std::vector<std::pair<TableId, SymbolicRow>> facts_;
    std::vector<Route> routes_;
    std::size_t conditions_ = 0;
};

}  // namespace

Routes routesOf(const Executable& executable, Store& store, bool writesLog) {
    const ComponentPlan& plan = executable.plan(*executable.deployment()[store.node].component);
    Routes routes(executable.channels().size());
    // The ticks that routes stand for would not be counted.
    if (plan.readsTickNumber) return routes;
    const Readers readers = readersOf(plan);
    std::int64_t stepsLeft = mostSymbolicSteps;
    for (const ChannelId channel : executable.channels().ids()) {
        const InboxPlan& inbox = plan.inboxes[channel];
        if (inbox.facts && !inbox.sealing)
            routes[channel] = RouteFinder(plan, readers, store, writesLog, *inbox.facts).find(stepsLeft);
    }
    return routes;
}

}  // namespace perdix::engine
