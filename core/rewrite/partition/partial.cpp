// Partial partitioning: inputs that have no key go to every partition, through a coordinator that makes all of them
// take each such input as if at one moment. The other inputs go by key, and need no coordination.
//
//   current(max<e>) :- epochs(e)                           `raise` and `epochs` are replicated
//   written@c(s, e) :~ write(s), !used(s), current(e), …   `write` and `used` are keyed by `s`
//
// Rules that act in a tick without input are excluded because partitions have such ticks at different moments. State
// that depends on a keyed input must have a key, as no partition sees all of those.
#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/conditions.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/partition/partitioning.h"

namespace perdix::rewrite {
namespace {

/// Inputs that arrive in one bundle, and so are keyed or replicated together.
using Unit = std::set<RelationId>;

/// Starts with every input replicated, and gives keys to as many as it can, the busiest first.
class ReplicationSearch {
public:
    ReplicationSearch(const Analyses& analyses, ComponentId component, const analysis::Pins& pins)
        : analyses_(analyses), component_(component), pins_(pins) {
        const ComponentUsage& usage = analyses.usage(component);
        std::multimap<Rank, Unit, std::greater<>> ranked;
        for (const RelationId id : analysis::ownInputs(analyses, component).inputs) {
            if (replicated_.contains(id) || (usage[id].readers.empty() && !usage[id].logged)) continue;
            const Unit unit = usage[id].stream ? Unit{id} : arrivingWith(analyses.program(), usage, id);
            replicated_.insert(unit.begin(), unit.end());
            const auto canHaveKey = [&](RelationId one) { return analyses.program().relations[one].arity() > 0; };
            if (std::ranges::all_of(unit, canHaveKey)) ranked.emplace(rankOf(id), unit);
        }
        for (auto& [rank, unit] : ranked) units_.push_back(std::move(unit));
    }

    /// If no input can have a key, the answer keys the busiest, to show what stands in the way.
    std::set<RelationId> run() {
        const std::size_t all = replicated_.size();
        std::size_t before = 0;
        do {
            before = replicated_.size();
            std::erase_if(units_, [this](const Unit& unit) { return !replicated_.contains(*unit.begin()); });
            addKeys(units_);
        } while (replicated_.size() < before);
        return replicated_.size() < all || units_.empty() ? replicated_ : without(std::span(units_).first(1));
    }

private:
    using Rank = std::tuple<bool, Spread, std::size_t>;

    Rank rankOf(RelationId input) const {
        Spread spread = Spread::Few;
        for (std::size_t column = 0; column < analyses_.program().relations[input].arity(); ++column)
            spread = std::max(spread, analyses_.valueFlow().spreadOf(input, column));
        const Lifetimes& lifetimes = analyses_.lifetimes(component_);
        const auto isItsState = [&](RelationId id) {
            return analyses_.usage(component_)[id].carried && lifetimes.of(id).inputs.contains(input);
        };
        const auto pinsIt = [&](const auto& pin) { return lifetimes.of(pin.first).inputs.contains(input); };
        return {std::ranges::any_of(pins_, pinsIt), spread,
                std::ranges::count_if(analyses_.program().relations.ids(), isItsState)};
    }

    std::set<RelationId> without(std::span<const Unit> keyed) const {
        std::set<RelationId> rest = replicated_;
        for (const Unit& unit : keyed) std::erase_if(rest, [&](RelationId id) { return unit.contains(id); });
        return rest;
    }

    /// By halves, so that the usual few replicated inputs cost few searches.
    void addKeys(std::span<const Unit> units) {
        if (units.empty()) return;
        std::set<RelationId> rest = without(units);
        const analysis::KeySearch search(analyses_, {component_, true, rest});
        if (search.obstacles().empty() && search.solve(pins_)) {
            replicated_ = std::move(rest);
        } else if (units.size() > 1) {
            addKeys(units.first(units.size() / 2));
            addKeys(units.subspan(units.size() / 2));
        }
    }

    const Analyses& analyses_;
    ComponentId component_;
    const analysis::Pins& pins_;
    std::set<RelationId> replicated_;
    std::vector<Unit> units_;
};

Objections nothingKeyed(const Analyses& analyses, ComponentId component, const analysis::Pins& pins,
                        const std::set<RelationId>& replicated) {
    const ComponentUsage& usage = analyses.usage(component);
    const auto isKeyed = [&](RelationId input) { return !replicated.contains(input) && !usage[input].readers.empty(); };
    if (std::ranges::none_of(analysis::ownInputs(analyses, component).inputs, isKeyed))
        return {{"no input has an attribute to be its key, so every partition would do all the work"}};
    for (const auto& [relation, column] : pins) {
        if (std::ranges::none_of(analyses.lifetimes(component).of(relation).inputs, isKeyed))
            return {{fmt::format("`{}` has to be replicated, so it cannot give the key",
                                 analyses.program().relations[relation].name),
                     usage[relation].readers}};
    }
    return {};
}

/// The first rule that sends the component's own batches, or batches to it that a coordinator would have to order. If
/// all its inputs come in batches, it needs no coordinator: their sender has put them in order.
std::optional<RuleRef> firstConflictingPacker(const Analyses& analyses, ComponentId component) {
    const CheckedProgram& program = analyses.program();
    for (const RuleRef ref : program.rulesOf(component)) {
        if (language::isBatched(program, program.rule(ref))) return ref;
    }
    const bool hasOtherInputs = std::ranges::any_of(
        analyses.usage(component), [](const RelationUsage& usage) { return usage.isInput() && !usage.stream; });
    for (const RelationUsage& usage : analyses.usage(component)) {
        if (usage.stream &&
            (hasOtherInputs || language::awaitsAcknowledgement(program, program.rule(usage.senders.front()))))
            return usage.senders.front();
    }
    return std::nullopt;
}

Objections conflictingBatches(const Analyses& analyses, ComponentId component) {
    const std::optional<RuleRef> packer = firstConflictingPacker(analyses, component);
    if (!packer) return {};
    return {{"the component sends batches, or gets them back, whose order a coordinator would not keep",
             {*packer},
             "leave out the step that made the batches"}};
}

Judgement withReplicated(std::set<RelationId> replicated, const Analyses& analyses, const analysis::Pins& pins,
                         Judgement judgement) {
    const ComponentId component = judgement.component;
    judgement.replicated = std::move(replicated);
    judgement.record(Condition::SomeInputKeyed, nothingKeyed(analyses, component, pins, judgement.replicated));
    for (const RelationId input : judgement.replicated) {
        judgement.support(
            Condition::SomeInputKeyed,
            fmt::format(
                "`{}` goes to every partition: a coordinator has them all pause, and then take it before they go on",
                analyses.program().relations[input].name),
            analyses.usage(component)[input].readers);
    }
    judgeKeys(analyses, {component, true, judgement.replicated}, pins, judgement);
    // The input that was picked for a key has none unless keys were found.
    if (judgement.keys.empty() && judgement.meets(Condition::SomeInputKeyed))
        std::erase(judgement.conditions, Condition::SomeInputKeyed);
    return judgement;
}

}  // namespace

Judgement judgePartial(const Analyses& analyses, ComponentId component, const analysis::Pins& pins) {
    const CheckedProgram& program = analyses.program();
    Judgement judgement = beginJudgement(RewriteKind::Partial, analyses, component);
    judgement.record(Condition::BatchesStayInOrder, conflictingBatches(analyses, component));
    if (!judgement.meets(Condition::BatchesStayInOrder)) return judgement;
    const std::vector<RuleRef> rules = program.rulesOf(component);
    judgeStateMachine(program, analysis::Idleness(analyses, component, rules, analysis::ownInputs(analyses, component)),
                      rules, judgement);
    Judgement pinned = withReplicated(ReplicationSearch(analyses, component, pins).run(), analyses, pins, judgement);
    if (pins.empty() || pinned.holds()) return pinned;
    // The search is greedy, so asking for a key can lead it away from a choice that has that very key.
    Judgement free = withReplicated(ReplicationSearch(analyses, component, {}).run(), analyses, pins, judgement);
    return std::move(free.holds() || !pinned.meets(Condition::SomeInputKeyed) ? free : pinned);
}

}  // namespace perdix::rewrite
