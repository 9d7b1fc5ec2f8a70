#include "core/simulate/proof/prover.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"

namespace perdix::simulate {
namespace {

constexpr std::size_t everyMatch = std::numeric_limits<std::size_t>::max();

/// The terms that a row of `Querier::conclusions` has values for.
std::vector<const Term*> rowTerms(const Rule& rule) {
    std::vector<const Term*> terms = headTerms(rule);
    if (!sealedAtom(rule)) return terms;
    const auto seal = std::ranges::find_if(terms, &Term::as<Aggregate>);
    std::rotate(seal, seal + 1, terms.end() - 1);
    return terms;
}

/// The literals whose matches give the rule's heads.
Literals firingLiterals(const Rule& rule) {
    return sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body);
}

}  // namespace

Prover::Prover(TracePtr trace) : trace_(std::move(trace)), querier_(trace_->executable) {
    for (const Component& component : program().syntax.components) strata_.push_back(language::stratify(component));
}

engine::Situation Prover::situationAt(Place place) const {
    return {place.node, place.tick, [this, place](const language::FactPattern& pattern) {
                return trace_->nodes[place.node].factsAt(place.tick, pattern.relation);
            }};
}

ProofNode Prover::nodeAt(ProofKind kind, std::string text, std::optional<NodeId> node, std::optional<Tick> tick) const {
    return {.kind = kind,
            .text = std::move(text),
            .node = node,
            .tick = tick,
            .component = node ? componentOf(*node) : std::nullopt};
}

ProofNode Prover::nodeFor(ProofKind kind, const Fact& fact, Place place) const {
    ProofNode node = nodeAt(kind, toString(fact), place.node, place.tick);
    node.fact = fact;
    node.relation = program().findRelation(node.component.value_or(ComponentId()), fact.relation);
    node.reason =
        node.component ? fmt::format("on {} at tick {}", trace_->nameOf(place.node), place.tick) : "at the client";
    return node;
}

std::vector<Prover::Derivation> Prover::derivations(RuleKind kind, const std::string& relation,
                                                    const std::vector<Value>& head, Place place,
                                                    std::size_t limit) const {
    std::vector<Derivation> found;
    for (const RuleRef ref : program().rulesOf(*componentOf(place.node))) {
        const Rule& rule = program().rule(ref);
        if (rule.kind != kind || rule.head.name != relation || found.size() >= limit) continue;
        const bool aggregates = findAggregate(rule) != nullptr;
        if (aggregates && std::ranges::count(querier_.conclusions(rule, situationAt(place)), head) == 0) continue;
        if (!aggregates && !std::ranges::equal(head, headTerms(rule), [&](const Value& value, const Term* term) {
                const auto* variable = term->as<Variable>();
                return !variable || hasType(value, rule.variableTypes.at(variable->name));
            }))
            continue;
        const Rule probe = engine::demanding(rule, rowTerms(rule), {head.begin(), head.end()});
        std::vector<engine::Match> matches =
            querier_.matches(probe, firingLiterals(probe), situationAt(place), aggregates ? everyMatch : limit);
        if (sealedAtom(rule)) {
            // Matches that agree on the head may still seal different facts.
            std::erase_if(matches, [&](const engine::Match& match) {
                const Rule alone = engine::demanding(rule, match.bindings);
                return std::ranges::count(querier_.conclusions(alone, situationAt(place)), head) == 0;
            });
        }
        if (aggregates) {
            found.push_back({ref, std::move(matches)});
        } else {
            for (engine::Match& match : matches) found.push_back({ref, {std::move(match)}});
        }
    }
    return found;
}

std::optional<RuleRef> Prover::keeperOf(const Fact& fact, Place place) const {
    if (place.tick == 0 || !componentOf(place.node)) return std::nullopt;
    const Place before{place.node, place.tick - 1};
    if (!trace_->nodes[place.node].spanOf(fact, before.tick)) return std::nullopt;
    for (const RuleRef ref : program().rulesOf(*componentOf(place.node))) {
        const Rule& rule = program().rule(ref);
        if (rule.head.name != fact.relation || !carriesForward(rule)) continue;
        if (isPersistence(rule)) return ref;
        const Rule probe = engine::demanding(rule, headTerms(rule), {fact.values.begin(), fact.values.end()});
        if (!querier_.matches(probe, literalsOf(probe.body), situationAt(before), 1).empty()) return ref;
    }
    return std::nullopt;
}

/// Every way for a fact to hold but the same-tick rules.
std::optional<ProofNode> Prover::proveArrival(const Fact& fact, Place place) const {
    if (const std::optional<RuleRef> keeper = keeperOf(fact, place)) {
        ProofNode node = nodeFor(ProofKind::Kept, fact, place);
        Place since{place.node, place.tick - 1};
        if (isPersistence(program().rule(*keeper)))
            since.tick = trace_->nodes[place.node].spanOf(fact, place.tick)->first;
        while (keeperOf(fact, since) == keeper) --since.tick;
        node.reason = fmt::format("on {}, kept from tick {} to {}", trace_->nameOf(place.node), since.tick, place.tick);
        node.rule = keeper;
        node.from = since;
        node.unfold = [self = shared_from_this(), fact, since] { return std::vector{self->prove(fact, since)}; };
        return node;
    }
    const TickRecord& record = trace_->nodes[place.node].ticks[place.tick];
    for (const MessageId id : record.messages) {
        if (std::ranges::count(trace_->factsOf(id), fact) == 0) continue;
        ProofNode node = nodeFor(ProofKind::Sent, fact, place);
        proveSending(id, node);
        return node;
    }
    for (const TimerId timer : record.timers) {
        if (trace_->executable->timers(*componentOf(place.node))[timer].name != fact.relation) continue;
        ProofNode node = nodeFor(ProofKind::Timer, fact, place);
        node.reason += ", a timer";
        return node;
    }
    if (place.tick == 0) return std::nullopt;
    const Place before{place.node, place.tick - 1};
    const std::vector<Derivation> carried = derivations(RuleKind::NextTick, fact.relation, fact.values, before, 1);
    if (carried.empty()) return std::nullopt;
    ProofNode node = nodeFor(ProofKind::CarriedOver, fact, place);
    node.reason += ", from the tick before";
    attach(carried.front(), before, node);
    return node;
}

void Prover::proveSending(MessageId id, ProofNode& node) const {
    const Message& message = trace_->messages[id];
    node.message = id;
    if (!componentOf(message.from)) {
        if (node.kind == ProofKind::Sent) node.kind = ProofKind::ClientInput;
        node.reason += ", sent by the client";
        return;
    }
    std::vector<Value> head = message.values;
    head.push_back({trace_->executable->deployment()[message.to].address});
    // The last copy of a message that stayed true leaves after the last tick in which it was.
    for (Place from{message.from, message.sentTick + 1}; from.tick-- > 0;) {
        const std::vector<Derivation> found =
            derivations(RuleKind::Message, trace_->executable->channels()[message.channel].name, head, from, 1);
        if (found.empty()) continue;
        node.reason += fmt::format(", sent by {} at tick {}", trace_->nameOf(from.node), from.tick);
        return attach(found.front(), from, node);
    }
    throw std::logic_error("no rule sent a message of the trace");
}

/// Within a recursion, facts may support each other in circles. Each gets a derivation that is as shallow as can be.
std::optional<Prover::Derivation> Prover::wellFoundedDerivation(const Fact& fact, Place place) const {
    const std::scoped_lock lock(mutex_);
    const ComponentId component = *componentOf(place.node);
    const auto stratumOf = [&](const Fact& one) {
        const RelationId id = *program().findRelation(component, one.relation);
        return std::ranges::find_if(strata_[component],
                                    [&](const language::Stratum& stratum) { return stratum.relations.contains(id); });
    };
    struct Option {
        Fact fact;
        Derivation derivation;
        std::vector<Fact> needs;
    };
    const auto isFounded = [&](const Fact& one) { return wellFounded_.contains({place, one}); };
    std::vector<Option> options;
    std::set<Fact> seen{fact};
    for (std::vector<Fact> waiting{fact}; !waiting.empty();) {
        const Fact next = std::move(waiting.back());
        waiting.pop_back();
        if (isFounded(next)) continue;
        for (Derivation& derivation : derivations(RuleKind::SameTick, next.relation, next.values, place, everyMatch)) {
            Option& option = options.emplace_back(Option{next, std::move(derivation), {}});
            for (const std::optional<Fact>& premise : option.derivation.matches.front().facts) {
                if (!premise || stratumOf(*premise) != stratumOf(fact) || proveArrival(*premise, place)) continue;
                option.needs.push_back(*premise);
                if (seen.insert(*premise).second) waiting.push_back(*premise);
            }
        }
    }
    while (!isFounded(fact)) {
        std::vector<const Option*> layer;
        for (const Option& option : options) {
            if (!isFounded(option.fact) && std::ranges::all_of(option.needs, isFounded)) layer.push_back(&option);
        }
        if (layer.empty()) return std::nullopt;
        for (const Option* option : layer) wellFounded_.try_emplace({place, option->fact}, option->derivation);
    }
    return wellFounded_.at({place, fact});
}

ProofNode Prover::prove(const Fact& fact, Place place) const {
    if (std::optional<ProofNode> arrival = proveArrival(fact, place)) return std::move(*arrival);
    const std::optional<Derivation> derivation = wellFoundedDerivation(fact, place);
    if (!derivation) throw std::logic_error("no rule gave a fact of the trace");
    ProofNode node = nodeFor(ProofKind::Derived, fact, place);
    attach(*derivation, place, node);
    return node;
}

void Prover::attach(const Derivation& derivation, Place from, ProofNode& node) const {
    const Rule& rule = program().rule(derivation.rule);
    node.rule = derivation.rule;
    node.from = from;
    node.bindings = derivation.matches.front().bindings;
    if (findAggregate(rule) && !sealedAtom(rule)) {
        Names group;
        for (const Term* term : headTerms(rule)) {
            if (!term->as<Aggregate>()) group.merge(variablesOf(*term));
        }
        std::erase_if(node.bindings, [&](const auto& binding) { return !group.contains(binding.first); });
        const std::size_t matches = derivation.matches.size();
        node.reason += fmt::format(", from {} {}", matches, matches == 1 ? "match" : "matches");
    }
    if (!rule.body.empty())
        node.unfold = [self = shared_from_this(), derivation, from] { return self->childrenOf(derivation, from); };
}

std::vector<ProofNode> Prover::childrenOf(const Derivation& derivation, Place place) const {
    const Rule& rule = program().rule(derivation.rule);
    const Literals literals = firingLiterals(rule);
    if (!findAggregate(rule)) return premises(literals, derivation.matches.front(), place);
    std::vector<ProofNode> children;
    if (const Atom* sealed = sealedAtom(rule)) {
        children = premises(literals, derivation.matches.front(), place);
        const Rule probe = engine::demanding(rule, derivation.matches.front().bindings);
        const auto position =
            std::ranges::find(rule.body, sealed, [](const Literal& one) { return std::get_if<Atom>(&one); }) -
            rule.body.begin();
        std::set<Fact> bundle;
        for (const engine::Match& match : querier_.matches(probe, literalsOf(probe.body), situationAt(place)))
            bundle.insert(*match.facts[position]);
        for (const Fact& fact : bundle)
            children.push_back(premises({&rule.body[position]}, {{}, {fact}}, place).front());
        return children;
    }
    for (const engine::Match& match : derivation.matches) {
        if (literals.size() == 1) {
            children.push_back(premises(literals, match, place).front());
            continue;
        }
        ProofNode& member =
            children.emplace_back(nodeAt(ProofKind::GroupMember, toString(match.bindings), place.node, place.tick));
        member.reason = "one match";
        member.bindings = match.bindings;
        member.unfold = [self = shared_from_this(), literals, match, place] {
            return self->premises(literals, match, place);
        };
    }
    return children;
}

std::vector<ProofNode> Prover::premises(const Literals& literals, const engine::Match& match, Place place) const {
    std::vector<ProofNode> children;
    for (std::size_t i = 0; i < literals.size(); ++i) {
        const auto* atom = std::get_if<Atom>(literals[i]);
        const bool dynamic = atom && program().dynamicRelation(*atom);
        if (match.facts[i] && dynamic) {
            children.push_back(prove(*match.facts[i], place));
            continue;
        }
        ProofNode& child = children.emplace_back(
            nodeAt(ProofKind::Condition, spellWith(*literals[i], match.bindings), place.node, place.tick));
        if (atom && atom->relation()) child.relation = *atom->relation();
        if (match.facts[i]) {
            child.kind = ProofKind::Static;
            child.fact = match.facts[i];
            child.text = toString(*child.fact);
            child.reason = "static";
        } else if (atom && atom->negated) {
            child.kind = ProofKind::Absent;
            child.reason =
                dynamic ? fmt::format("absent on {} at tick {}", trace_->nameOf(place.node), place.tick) : "absent";
            if (dynamic) {
                child.unfold = [self = shared_from_this(), pattern = engine::patternOf(*atom, match.bindings), place] {
                    return std::vector{self->whyNot(pattern, place.node, place.tick)};
                };
            }
        }
    }
    return children;
}

}  // namespace perdix::simulate
