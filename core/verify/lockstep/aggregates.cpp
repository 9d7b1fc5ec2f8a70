#include "core/verify/lockstep/aggregates.h"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "core/language/arithmetic.h"

namespace perdix::verification::lockstep {
namespace {

/// One contribution for each distinct value, in ascending order.
std::vector<Contribution> distinct(Circuit& circuit, const std::vector<Contribution>& group) {
    std::map<std::vector<Value>, std::vector<Signal>> byValue;
    for (const Contribution& one : group) byValue[one.operands].push_back(one.present);
    std::vector<Contribution> merged;
    merged.reserve(byValue.size());
    for (auto& [operands, signals] : byValue) merged.push_back({operands, circuit.anyOf(std::move(signals))});
    return merged;
}

std::vector<Signal> signalsOf(const std::vector<Contribution>& group) {
    std::vector<Signal> signals(group.size());
    std::ranges::transform(group, signals.begin(), &Contribution::present);
    return signals;
}

AggregateResults countOf(Circuit& circuit, const std::vector<Contribution>& group) {
    std::vector<Signal> open = signalsOf(group);
    const std::size_t certain = std::erase(open, always);
    const std::vector<Signal> atLeast = circuit.atLeast(open, open.size() + 1);
    AggregateResults results;
    for (std::size_t more = certain > 0 ? 0 : 1; more <= open.size(); ++more) {
        results.values.emplace_back(Value{static_cast<std::int64_t>(certain + more)},
                                    circuit.allOf({atLeast[more], !atLeast[more + 1]}));
    }
    return results;
}

/// The first value that is present.
AggregateResults firstOf(Circuit& circuit, const std::vector<Contribution>& ordered) {
    AggregateResults results;
    Signal noneBefore = always;
    for (const Contribution& one : ordered) {
        results.values.emplace_back(one.operands.front(), circuit.allOf({noneBefore, one.present}));
        noneBefore = circuit.allOf({noneBefore, !one.present});
    }
    return results;
}

/// Follows every partial sum that some run may have.
AggregateResults sumOf(Circuit& circuit, const std::vector<Contribution>& group) {
    AggregateResults results;
    std::map<std::int64_t, Signal> sums{{0, always}};
    for (const Contribution& one : group) {
        std::map<std::int64_t, Signal> next;
        const auto add = [&](Signal& to, Signal when) { to = circuit.anyOf({to, when}); };
        for (const auto& [sum, when] : sums) {
            std::int64_t grown = 0;
            const bool overflows =
                language::calculate(Operator::Add, sum, std::get<std::int64_t>(one.operands.front().data), grown)
                    .has_value();
            add(overflows ? results.overflows : next[grown], circuit.allOf({when, one.present}));
            add(next[sum], circuit.allOf({when, !one.present}));
        }
        std::erase_if(next, [](const auto& entry) { return entry.second == never; });
        sums = std::move(next);
    }
    const Signal isInhabited = circuit.anyOf(signalsOf(group));
    for (const auto& [sum, when] : sums) results.values.emplace_back(Value{sum}, circuit.allOf({when, isInhabited}));
    return results;
}

}  // namespace

AggregateResults aggregate(Circuit& circuit, AggregateKind kind, const std::vector<Contribution>& group) {
    if (kind == AggregateKind::CountMatches) return countOf(circuit, group);
    if (kind == AggregateKind::Sum) return sumOf(circuit, group);
    std::vector<Contribution> values = distinct(circuit, group);
    if (kind == AggregateKind::Count) return countOf(circuit, values);
    if (kind == AggregateKind::Max) std::ranges::reverse(values);
    if (kind == AggregateKind::Max || kind == AggregateKind::Min) return firstOf(circuit, values);
    throw std::logic_error("the checker lets no other aggregate into a program in rounds");
}

}  // namespace perdix::verification::lockstep
