#include "core/generate/linear_handlers.h"

#include <algorithm>

#include "core/generate/plan_queries.h"

namespace perdix::generate {
namespace {

using engine::Retention;
using engine::RulePlan;
using engine::TableId;

/// A handler's rules call each other, so this bounds the stack.
constexpr std::size_t mostRulesOfHandler = 200;

/// Whether the two heads have different constants in one column.
bool alwaysDiffer(const RulePlan& one, const RulePlan& other) {
    return !std::ranges::equal(one.head, other.head, [&](engine::Slot left, engine::Slot right) {
        return !one.slots[left].constant || !other.slots[right].constant ||
               one.slots[left].constant == other.slots[right].constant;
    });
}

class LinearFinder {
public:
    LinearFinder(const Executable& executable, ComponentId component, const Names& watched)
        : executable_(executable), plan_(executable.plan(component)), watched_(watched), readers_(readersOf(plan_)) {
        for (const RulePlan* rule : rulesOf(plan_)) order_.emplace(rule, order_.size());
    }

    std::optional<LinearHandler> handlerOf(ChannelId channel) const {
        const engine::InboxPlan& inbox = plan_.inboxes[channel];
        if (!inbox.facts || inbox.sealing || watched_.contains(executable_.channels()[channel].name))
            return std::nullopt;
        LinearHandler handler{channel, *inbox.facts};
        std::set<TableId> reached{handler.input};
        for (std::vector<TableId> waiting{handler.input}; !waiting.empty();) {
            const TableId table = waiting.back();
            waiting.pop_back();
            if (plan_.tables[table].retention != Retention::Wiped || plan_.tables[table].recursive) return std::nullopt;
            for (const RulePlan* rule : readers_[table]) {
                if (!suitsHandler(*rule) || handler.rules.size() == mostRulesOfHandler) return std::nullopt;
                handler.rules.push_back(rule);
                if (!isAddition(*rule) && reached.insert(rule->target).second) waiting.push_back(rule->target);
            }
        }
        if (handler.rules.empty()) return std::nullopt;
        std::ranges::sort(handler.rules, {}, [this](const RulePlan* rule) { return order_.at(rule); });
        findDuplicates(handler);
        return handler;
    }

    /// Whether the one handler adds facts that the other reads. It would miss those of the same turn.
    bool feeds(const LinearHandler& writer, const LinearHandler& reader) const {
        return std::ranges::any_of(writer.rules, [&](const RulePlan* rule) {
            return isAddition(*rule) &&
                   std::ranges::find_first_of(readers_[rule->target], reader.rules) != readers_[rule->target].end();
        });
    }

private:
    bool suitsHandler(const RulePlan& rule) const {
        return isLinear(rule, plan_) && failsOnTheSpot(rule.whole) && !isTooLongToCompile(rule) &&
               !watched_.contains(rule.rule->head.name);
    }

    /// Whether it adds to a persisted relation, and nothing follows from that until other input comes.
    bool isAddition(const RulePlan& rule) const {
        const engine::TablePlan& target = plan_.tables[rule.target];
        return target.retention == Retention::Persisted && !target.recursive &&
               std::ranges::all_of(readers_[rule.target], [](const RulePlan* reader) {
                   return reader->maintenance == engine::Maintenance::OnInput;
               });
    }

    void findDuplicates(LinearHandler& handler) const {
        std::map<TableId, std::vector<const RulePlan*>> writers;
        std::set<TableId> withSeveralRows;
        for (const RulePlan* rule : handler.rules) {
            const auto isFurtherLoop = [&](const engine::Instruction& instruction) {
                const auto* scan = std::get_if<engine::Scan>(&instruction.action);
                return isLoop(instruction) && (!scan || scan->access != engine::Access::Delta);
            };
            const bool hasSeveralMatches =
                withSeveralRows.contains(sourceOf(*rule)) || std::ranges::any_of(rule->whole, isFurtherLoop);
            std::vector<const RulePlan*>& earlier = writers[rule->target];
            if (hasSeveralMatches || !earlier.empty()) withSeveralRows.insert(rule->target);
            const auto differs = [&](const RulePlan* other) { return alwaysDiffer(*rule, *other); };
            const bool repeatsItself = hasSeveralMatches && !rule->headsAreDistinct;
            if (!isAddition(*rule) && (repeatsItself || !std::ranges::all_of(earlier, differs)))
                handler.withDuplicates.insert(rule->target);
            earlier.push_back(rule);
        }
    }

    const Executable& executable_;
    const engine::ComponentPlan& plan_;
    const Names& watched_;
    IdVector<TableId, std::vector<const RulePlan*>> readers_;
    std::map<const RulePlan*, std::size_t> order_;
};

}  // namespace

std::vector<LinearHandler> findLinearHandlers(const Executable& executable, ComponentId component,
                                              const ComponentUsage& usage, const Names& watched) {
    const LinearFinder finder(executable, component, watched);
    std::vector<LinearHandler> handlers;
    for (const ChannelId channel : executable.channels().ids()) {
        if (!usage[executable.channels()[channel].relation].received()) continue;
        std::optional<LinearHandler> handler = finder.handlerOf(channel);
        if (!handler || finder.feeds(*handler, *handler)) continue;
        const auto clashes = [&](const LinearHandler& other) {
            return finder.feeds(*handler, other) || finder.feeds(other, *handler);
        };
        if (std::ranges::none_of(handlers, clashes)) handlers.push_back(std::move(*handler));
    }
    return handlers;
}

}  // namespace perdix::generate
