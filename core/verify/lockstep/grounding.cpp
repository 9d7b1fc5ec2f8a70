// Grounding goes through the stages in order, as a run does, but with every fact that is *possible*: it holds under
// some faults, as far as folding constants can tell. For each stage:
//
// 1. The engine matches the rules against the possible facts. Each instance becomes a *derivation*, with the condition
//    that its premises hold, that nothing blocks it, and for a message that its link delivers.
// 2. In a recursive stage, the heads become possible, and step 1 is repeated until there are no new ones.
// 3. A fact's signal is the disjunction of its derivations. Facts that derive each other start as false and are
//    recomputed once for each of them. That reaches the least fixpoint, so no fact can support itself.
#include "core/verify/lockstep/grounding.h"

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/language/graph.h"
#include "core/verify/lockstep/aggregates.h"

namespace perdix::verification::lockstep {
namespace {

using simulate::lockstep::Conclusion;
using simulate::lockstep::Firing;
using simulate::lockstep::Instance;
using simulate::lockstep::Stage;

struct Derivation {
    /// What earlier stages and the faults must give.
    Signal condition;
    /// The premises that the same stage derives.
    std::vector<TimedFact> recursivePremises;
};

using Derivations = std::map<TimedFact, std::vector<Derivation>>;

/// Unset if a calculation fails.
std::optional<std::vector<Value>> valuesOf(const std::vector<const Term*>& terms, const Instance& instance) {
    std::vector<Value> values;
    values.reserve(terms.size());
    for (const Term* term : terms) {
        std::optional<Value> value = language::evaluate(*term, instance.bindings);
        if (!value) return std::nullopt;
        values.push_back(std::move(*value));
    }
    return values;
}

class Grounder {
public:
    Grounder(const Rounds& rounds, Circuit& circuit, FaultInputs& faults)
        : rounds_(rounds), circuit_(circuit), faults_(faults), possible_(rounds.end() + 1) {}

    Grounding run() {
        if (readsCrashes()) addCrashes();
        for (const Stage& stage : rounds_.stages()) {
            settle(derivationsOf(stage));
            for (const Firing& firing : stage.firings) {
                for (const Instance& instance : rounds_.failingInstances(firing, possible_))
                    addFailure(firing, derivationOf(firing, instance).condition);
            }
        }
        return std::move(result_);
    }

private:
    bool readsCrashes() const {
        return std::ranges::any_of(rounds_.program().syntax.clauses, [](const language::Clause& clause) {
            return std::ranges::count(atomsOf(clause.rule.body), language::crashName, &Atom::name) > 0;
        });
    }

    void addCrashes() {
        for (const std::string& node : rounds_.program().syntax.nodes) {
            for (Time crashTime = 1; crashTime <= rounds_.end(); ++crashTime) {
                const Signal crashes = faults_.crashesAt(node, crashTime);
                if (crashes == never) continue;
                for (const Fact& fact : rounds_.crashFacts(node, crashTime)) {
                    for (Time time = 1; time <= rounds_.end(); ++time) define({time, fact}, crashes);
                }
            }
        }
    }

    void define(const TimedFact& fact, Signal signal) {
        poller_.step();
        if (signal == never) {
            possible_[fact.time].erase(fact.fact);
        } else {
            possible_[fact.time].insert(fact.fact);
            result_.facts[fact] = signal;
        }
    }

    void addFailure(const Firing& firing, Signal signal) {
        if (signal != never) result_.failures[firing.clause].push_back(signal);
    }

    Derivations derivationsOf(const Stage& stage) {
        for (int passes = 0;; ++passes) {
            rounds_.limitPasses(stage, passes);
            Derivations derivations;
            for (const Firing& firing : stage.firings)
                findAggregate(rounds_.ruleOf(firing)) ? addGroups(firing, derivations)
                                                      : addMatches(firing, derivations);
            if (!stage.isRecursive) return derivations;
            bool grew = false;
            for (const auto& [head, ways] : derivations) grew = possible_[head.time].insert(head.fact).second || grew;
            if (!grew) return derivations;
        }
    }

    Derivation derivationOf(const Firing& firing, const Instance& instance) {
        poller_.step();
        Derivation derivation;
        std::vector<Signal> conditions;
        for (const TimedFact& premise : instance.premises) {
            if (const auto known = result_.facts.find(premise); known != result_.facts.end()) {
                conditions.push_back(known->second);
            } else {
                derivation.recursivePremises.push_back(premise);
            }
        }
        for (const TimedFact& blocker : rounds_.blockers(firing, instance, possible_))
            conditions.push_back(!result_.signalOf(blocker));
        derivation.condition = circuit_.allOf(std::move(conditions));
        return derivation;
    }

    void conclude(const Firing& firing, std::vector<Value> values, Derivation derivation, Derivations& derivations) {
        if (derivation.condition == never) return;
        const Conclusion conclusion = rounds_.conclusionOf(firing, std::move(values));
        if (conclusion.sender) {
            const std::optional<Link> link = rounds_.linkOf(conclusion);
            if (!link) return;
            derivation.condition = circuit_.allOf({derivation.condition, faults_.delivers(*link)});
        }
        derivations[conclusion.head].push_back(std::move(derivation));
    }

    void addMatches(const Firing& firing, Derivations& derivations) {
        const std::vector<const Term*> head = headTerms(rounds_.ruleOf(firing));
        for (const Instance& instance : rounds_.instances(firing, possible_)) {
            if (std::optional<std::vector<Value>> values = valuesOf(head, instance))
                conclude(firing, std::move(*values), derivationOf(firing, instance), derivations);
        }
    }

    /// For the values of the head's other columns, what each of its aggregates takes in.
    using Groups = std::map<std::vector<Value>, std::map<const Aggregate*, std::vector<Contribution>>>;

    Groups groupsOf(const Firing& firing) {
        std::vector<const Term*> keyTerms;
        std::map<const Aggregate*, std::vector<const Term*>> operandTerms;
        for (const Term* term : headTerms(rounds_.ruleOf(firing))) {
            const auto* one = term->as<Aggregate>();
            if (!one) {
                keyTerms.push_back(term);
                continue;
            }
            std::vector<const Term*>& operands = operandTerms[one];
            for (const Term& operand : one->operands) operands.push_back(&operand);
        }
        Groups groups;
        for (const Instance& instance : rounds_.instances(firing, possible_)) {
            const std::optional<std::vector<Value>> key = valuesOf(keyTerms, instance);
            const Signal present = derivationOf(firing, instance).condition;
            if (!key || present == never) continue;
            for (const auto& [one, terms] : operandTerms) {
                if (std::optional<std::vector<Value>> operands = valuesOf(terms, instance))
                    groups[*key][one].push_back({std::move(*operands), present});
            }
        }
        return groups;
    }

    void addGroups(const Firing& firing, Derivations& derivations) {
        using Heads = std::vector<std::pair<std::vector<Value>, Signal>>;
        for (auto& [key, contributions] : groupsOf(firing)) {
            // The heads grow column by column, and branch at each aggregate.
            Heads heads{{{}, always}};
            auto nextOfKey = key.begin();
            for (const Term* term : headTerms(rounds_.ruleOf(firing))) {
                const auto* one = term->as<Aggregate>();
                const AggregateResults column = one ? aggregate(circuit_, one->kind, contributions[one])
                                                    : AggregateResults{{{*nextOfKey++, always}}};
                addFailure(firing, column.overflows);
                Heads longer;
                for (const auto& [values, signal] : heads) {
                    for (const auto& [value, when] : column.values)
                        longer.emplace_back(values, circuit_.allOf({signal, when})).first.push_back(value);
                }
                heads = std::move(longer);
            }
            for (auto& [values, signal] : heads) conclude(firing, std::move(values), {signal}, derivations);
        }
    }

    Signal anyHolds(const std::vector<Derivation>& derivations) {
        std::vector<Signal> ways;
        ways.reserve(derivations.size());
        for (const Derivation& derivation : derivations) {
            poller_.step();
            std::vector<Signal> conditions{derivation.condition};
            for (const TimedFact& premise : derivation.recursivePremises)
                conditions.push_back(result_.signalOf(premise));
            ways.push_back(circuit_.allOf(std::move(conditions)));
        }
        return circuit_.anyOf(std::move(ways));
    }

    void settle(const Derivations& derivations) {
        std::vector<const Derivations::value_type*> heads;
        for (const Derivations::value_type& entry : derivations) heads.push_back(&entry);
        language::Adjacency premises(heads.size());
        for (std::size_t index = 0; index < heads.size(); ++index) {
            for (const Derivation& derivation : heads[index]->second) {
                for (const TimedFact& premise : derivation.recursivePremises) {
                    const auto found = std::ranges::lower_bound(heads, premise, {}, &Derivations::value_type::first);
                    premises[index].push_back(static_cast<std::size_t>(found - heads.begin()));
                }
            }
        }
        for (const std::vector<std::size_t>& cycle : language::stronglyConnected(premises)) {
            bool changed = true;
            for (std::size_t pass = 0; changed && pass < cycle.size(); ++pass) {
                changed = false;
                for (const std::size_t index : cycle) {
                    const auto& [head, ways] = *heads[index];
                    const Signal signal = anyHolds(ways);
                    changed = changed || signal != result_.signalOf(head);
                    define(head, signal);
                }
            }
        }
    }

    const Rounds& rounds_;
    Circuit& circuit_;
    FaultInputs& faults_;
    simulate::lockstep::History possible_;
    Grounding result_;
    engine::Poller poller_;
};

}  // namespace

Signal Grounding::signalOf(const TimedFact& fact) const {
    const auto found = facts.find(fact);
    return found == facts.end() ? never : found->second;
}

Grounding ground(const Rounds& rounds, Circuit& circuit, FaultInputs& faults) {
    return Grounder(rounds, circuit, faults).run();
}

}  // namespace perdix::verification::lockstep
