#include "core/simulate/proof/nearest_miss.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace perdix::simulate {
namespace {

/// What comes first, once its inputs are bound. An atom is linked if it has a variable that is bound, and absent if no
/// fact of it holds in any tick that is searched.
enum class Precedence : std::uint8_t {
    Demand,
    /// A comparison, `self`, or a linked atom that is static or built in.
    Test,
    LinkedEvent,
    LinkedAbsent,
    /// Such as a timer.
    EventWithoutVariables,
    LinkedState,
    Event,
    State,
    Absent,
    Generator,
    Negation,
};

class MissFinder {
public:
    MissFinder(const Prover& prover, const Probe& probe, const std::vector<NodeTicks>& searched)
        : prover_(prover), probe_(probe), ownLiterals_(prover.program().rule(probe.ref).body.size()) {
        putInOrder(searched);
        const auto firstRead = std::ranges::find_if(order_, [this](const Literal* one) { return dynamicAtom(one); });
        fixed_ = engine::fixedBy(probe_.rule, {order_.begin(), firstRead});
        for (std::size_t length = 0; length <= order_.size(); ++length)
            standsAlone_.push_back(selfContained(probe_.rule, prefix(length)).size() == length);
    }

    std::optional<Miss> nearestIn(NodeTicks searched) const {
        const Stretches stretches(prover_.index(), order_, fixed_, searched);
        Attempt best{.tick = searched.ticks.last};
        for (Tick tick = searched.ticks.last;;) {
            improve(best, {searched.node, tick});
            if (best.length == order_.size()) break;
            const Tick start = stretches.startOf(tick, nextLength(best.length));
            if (start == searched.ticks.first) break;
            tick = start - 1;
        }
        const bool givesNothingNew = best.length < order_.size() && positionOf(order_[best.length]) == probe_.exclusion;
        if (givesNothingNew && !stepBackToAtom(best)) return std::nullopt;
        Miss miss = missOf(best, searched, stretches);
        if (givesNothingNew) {
            const std::vector<Fact> known = prover_.index().factsDuring(
                engine::patternOf(*dynamicAtom(order_[best.length]), best.match.bindings), miss.place);
            miss.known.emplace(known.begin(), known.end());
        }
        return miss;
    }

private:
    struct Attempt {
        /// How many literals hold together, and one match of them.
        std::size_t length = 0;
        engine::Match match;
        Tick tick = 0;
        double shortfall = 0;
    };

    std::size_t positionOf(const Literal* literal) const {
        return static_cast<std::size_t>(literal - probe_.rule.body.data());
    }

    const Atom* dynamicAtom(const Literal* literal) const {
        const auto* atom = std::get_if<Atom>(literal);
        return atom && prover_.program().dynamicRelation(*atom) ? atom : nullptr;
    }

    Literals prefix(std::size_t length) const {
        return {order_.begin(), order_.begin() + static_cast<std::ptrdiff_t>(length)};
    }

    /// Literals that bind each other's inputs can only come together.
    std::size_t nextLength(std::size_t length) const {
        do ++length;
        while (length < order_.size() && !standsAlone_[length]);
        return length;
    }

    Precedence precedenceOf(const Literal* literal, const Names& bound, bool isAbsent) const {
        if (positionOf(literal) >= ownLiterals_) return Precedence::Demand;
        const auto* atom = std::get_if<Atom>(literal);
        if (!atom || isBuiltIn(*atom, BuiltIn::Self) || isBuiltIn(*atom, BuiltIn::PhysicalAddress))
            return Precedence::Test;
        const Names variables = variablesOf(*atom);
        const bool linked = std::ranges::any_of(variables, [&](const std::string& one) { return bound.contains(one); });
        if (!dynamicAtom(literal)) return linked || variables.empty() ? Precedence::Test : Precedence::Generator;
        if (atom->negated) return Precedence::Negation;
        if (isAbsent) return linked ? Precedence::LinkedAbsent : Precedence::Absent;
        if (!prover_.isTransient(probe_.ref.component, *atom->relation()))
            return linked ? Precedence::LinkedState : Precedence::State;
        if (linked) return Precedence::LinkedEvent;
        return variables.empty() ? Precedence::EventWithoutVariables : Precedence::Event;
    }

    void putInOrder(const std::vector<NodeTicks>& searched) {
        Literals waiting = probe_.onlyMarker ? outsideSeal(probe_.rule) : literalsOf(probe_.rule.body);
        const language::Bindings fixed = engine::fixedBy(probe_.rule, waiting);
        std::set<const Literal*> absent;
        for (const Literal* literal : waiting) {
            const auto holdsIn = [&](NodeTicks ticks) {
                return !prover_.index().factsDuring(engine::patternOf(*dynamicAtom(literal), fixed), ticks).empty();
            };
            if (dynamicAtom(literal) && std::ranges::none_of(searched, holdsIn)) absent.insert(literal);
        }
        while (!waiting.empty()) {
            const Names bound = boundVariables(order_);
            std::map<std::pair<Precedence, std::size_t>, const Literal*> ranked;
            for (const Literal* one : waiting)
                ranked[{precedenceOf(one, bound, absent.contains(one)), positionOf(one)}] = one;
            const auto ready = std::ranges::find_if(ranked, [this](const auto& entry) {
                Literals longer = order_;
                longer.push_back(entry.second);
                return selfContained(probe_.rule, longer).size() == longer.size();
            });
            if (ready == ranked.end()) break;
            order_.push_back(ready->second);
            std::erase(waiting, ready->second);
        }
        order_.insert(order_.end(), waiting.begin(), waiting.end());
    }

    void improve(Attempt& best, Place place) const {
        constexpr std::size_t matchesCompared = 1000;
        const engine::Situation situation = prover_.situationAt(place);
        while (best.length < order_.size()) {
            const std::size_t length = nextLength(best.length);
            std::vector<engine::Match> found = prover_.querier().matches(probe_.rule, prefix(length), situation, 1);
            if (found.empty()) break;
            best = {length, std::move(found.front()), place.tick, std::numeric_limits<double>::infinity()};
        }
        const auto* failed = best.length < order_.size() ? std::get_if<Comparison>(order_[best.length]) : nullptr;
        if (!failed) return;
        for (engine::Match& match :
             prover_.querier().matches(probe_.rule, prefix(best.length), situation, matchesCompared)) {
            const double shortfall = shortfallOf(*failed, match.bindings);
            if (shortfall < best.shortfall) best = {best.length, std::move(match), place.tick, shortfall};
        }
    }

    /// Every match is one of the known, so what the rule lacks is another fact of the last atom that it read. False if
    /// it has read none.
    bool stepBackToAtom(Attempt& attempt) const {
        do {
            if (attempt.length == 0) return false;
        } while (!dynamicAtom(order_[--attempt.length]));
        const Names bound = boundVariables(prefix(attempt.length));
        std::erase_if(attempt.match.bindings, [&](const auto& binding) { return !bound.contains(binding.first); });
        attempt.match.facts.resize(attempt.length);
        return true;
    }

    Miss missOf(const Attempt& attempt, NodeTicks searched, const Stretches& stretches) const {
        Miss miss{.match = attempt.match, .shortfall = attempt.shortfall};
        const Literals held = prefix(attempt.length);
        for (const Literal* literal : held) miss.held.push_back(positionOf(literal));
        if (attempt.length < order_.size()) miss.failed = positionOf(order_[attempt.length]);
        // No fact of the match tells how long these hold.
        const bool passes = std::ranges::any_of(held, [this](const Literal* literal) {
            const auto* atom = std::get_if<Atom>(literal);
            return atom && (dynamicAtom(literal) ? atom->negated : isBuiltIn(*atom, BuiltIn::TickNumber));
        });
        if (passes) searched.ticks = {stretches.startOf(attempt.tick, attempt.length), attempt.tick};
        miss.place = {searched.node, commonSpanOf({attempt.match}, attempt.tick, searched, prover_.trace())};
        return miss;
    }

    const Prover& prover_;
    const Probe& probe_;
    std::size_t ownLiterals_;
    Literals order_;
    /// What is known before the first fact is read.
    language::Bindings fixed_;
    /// For each length of a prefix, whether it binds its own variables.
    std::vector<bool> standsAlone_;
};

}  // namespace

void Probe::exclude(std::vector<Term> terms, std::vector<Value> rows) {
    Operation tuple{Operator::MakeTuple, std::move(terms)};
    Atom unknown = makeBuiltIn(BuiltIn::Element, {Term{makeSet(std::move(rows))}, Term{std::move(tuple)}});
    unknown.negated = true;
    unknown.meaning = BuiltIn::Element;
    exclusion = rule.body.size();
    rule.body.emplace_back(std::move(unknown));
}

std::vector<Miss> nearestMisses(const Prover& prover, const Probe& probe, const std::vector<NodeTicks>& searched) {
    const MissFinder finder(prover, probe, searched);
    std::vector<Miss> misses;
    for (const NodeTicks ticks : searched) {
        if (std::optional<Miss> miss = finder.nearestIn(ticks)) misses.push_back(std::move(*miss));
    }
    return misses;
}

double shortfallOf(const Comparison& comparison, const language::Bindings& bindings) {
    const auto integerOf = [&](const Term& term) -> std::optional<double> {
        const std::optional<Value> value = language::evaluate(term, bindings);
        const auto* integer = value ? std::get_if<std::int64_t>(&value->data) : nullptr;
        return integer ? std::optional(static_cast<double>(*integer)) : std::nullopt;
    };
    const std::optional<double> left = integerOf(comparison.left);
    const std::optional<double> right = integerOf(comparison.right);
    if (!left || !right) return 1;
    switch (comparison.comparator) {
    case Comparator::NotEqual: return *left == *right ? 1 : 0;
    case Comparator::Less: return std::max(0.0, *left - *right + 1);
    case Comparator::LessOrEqual: return std::max(0.0, *left - *right);
    case Comparator::Greater: return std::max(0.0, *right - *left + 1);
    case Comparator::GreaterOrEqual: return std::max(0.0, *right - *left);
    case Comparator::Bind:
    case Comparator::Equal: break;
    }
    return std::abs(*left - *right);
}

TickSpan commonSpanOf(const std::vector<engine::Match>& matches, Tick tick, NodeTicks within, const Trace& trace) {
    TickSpan common = within.ticks;
    for (const engine::Match& match : matches) {
        for (const std::optional<Fact>& fact : match.facts) {
            const std::optional<TickSpan> span = fact ? trace.nodes[within.node].spanOf(*fact, tick) : std::nullopt;
            if (span) common = {std::max(common.first, span->first), std::min(common.last, span->last)};
        }
    }
    return common;
}

}  // namespace perdix::simulate
