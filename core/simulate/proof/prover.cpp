#include "core/simulate/proof/prover.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/engine/plan.h"
#include "core/language/printer.h"
#include "core/language/stable_order.h"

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

/// Whether the values have the types of the rule's head. A relation may be sent both in bundles and fact by fact.
bool fitsHeadOf(const Rule& rule, const std::vector<Value>& head) {
    return std::ranges::equal(head, rowTerms(rule), [&](const Value& value, const Term* term) {
        const auto* variable = term->as<Variable>();
        return !variable || hasType(value, rule.variableTypes.at(variable->name));
    });
}

Rule demandingHead(const Rule& rule, const std::vector<Value>& head) {
    return engine::demanding(rule, rowTerms(rule), {head.begin(), head.end()});
}

/// The options that would found a new fact, and need only facts that are founded.
template <class Option, class Predicate>
std::vector<const Option*> nextLayer(const std::vector<Option>& options, Predicate isFounded) {
    std::vector<const Option*> layer;
    for (const Option& option : options) {
        if (!isFounded(option.fact) && std::ranges::all_of(option.needs, isFounded)) layer.push_back(&option);
    }
    return layer;
}

}  // namespace

std::vector<ProofNode> listOf(std::size_t count, std::string_view plural, std::function<ProofNode(std::size_t)> make) {
    constexpr std::size_t firstItems = 20;
    const auto items = [](const auto& maker, std::size_t first, std::size_t end) {
        std::vector<ProofNode> made;
        for (std::size_t i = first; i < end; ++i) made.push_back(maker(i));
        return made;
    };
    if (count <= firstItems + 1) return items(make, 0, count);
    std::vector<ProofNode> list = items(make, 0, firstItems);
    list.push_back({.kind = ProofKind::More,
                    .text = fmt::format("and {} more {}", count - firstItems, plural),
                    .unfold = [items, make = std::move(make), count] { return items(make, firstItems, count); }});
    return list;
}

Prover::Prover(TracePtr trace) : trace_(std::move(trace)), querier_(trace_->executable), index_(*trace_) {
    for (const ComponentId id : program().syntax.components.ids()) {
        strata_.push_back(language::stratify(program().component(id)));
        const engine::ComponentPlan& plan = trace_->executable->plan(id);
        transient_.emplace_back();
        for (const engine::RelationPlan& relation : plan.relations) {
            if (plan.tables[relation.facts].transient) transient_.back().insert(relation.relation);
        }
    }
    std::ranges::copy_if(trace_->messages.ids(), std::back_inserter(undelivered_),
                         [this](MessageId id) { return trace_->messages[id].fate != Fate::Received; });
}

bool Prover::isTransient(ComponentId component, RelationId relation) const {
    return transient_[component].contains(relation);
}

// A crash is a step of its own, so only a failure stops a node in the step of a tick.
bool Prover::ruleFailedAt(Place place) const {
    const NodeTrace& node = trace_->nodes[place.node];
    return place.tick + 1 == node.ticks.size() && node.stoppedStep == node.ticks.back().step;
}

engine::Situation Prover::situationAt(Place place) const {
    return {place.node, place.tick - trace_->nodes[place.node].startBefore(place.tick),
            [this, place](const language::FactPattern& pattern) {
                return index_.factsAt(pattern, place.node, place.tick);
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

std::vector<std::vector<Value>> Prover::conclusionsOf(RuleRef ref, const Rule& probe, Place place) const {
    if (!findAggregate(probe, AggregateKind::Index)) return querier_.conclusions(probe, situationAt(place));
    // An index counts the other groups too, so the demands must wait until it has.
    std::vector<std::vector<Value>> heads = querier_.conclusions(program().rule(ref), situationAt(place));
    const std::vector<const Term*> terms = headTerms(probe);
    std::set<std::vector<std::optional<Value>>> demanded;
    for (const engine::Match& match : querier_.matches(probe, literalsOf(probe.body), situationAt(place))) {
        std::vector<std::optional<Value>> group;
        group.reserve(terms.size());
        for (const Term* term : terms) group.push_back(language::evaluate(*term, match.bindings));
        demanded.insert(std::move(group));
    }
    std::erase_if(heads, [&](const std::vector<Value>& head) {
        std::vector<std::optional<Value>> group(head.begin(), head.end());
        for (std::size_t i = 0; i < terms.size(); ++i) {
            if (terms[i]->as<Aggregate>()) group[i].reset();
        }
        return !demanded.contains(group);
    });
    return heads;
}

std::vector<engine::Match> Prover::matchesOf(RuleRef ref, const std::vector<Value>& head, Place place) const {
    const Rule& rule = program().rule(ref);
    const Rule probe = demandingHead(rule, head);
    if (std::ranges::count(conclusionsOf(ref, probe, place), head) == 0) return {};
    std::vector<engine::Match> matches = querier_.matches(probe, firingLiterals(probe), situationAt(place));
    if (sealedAtom(rule)) {
        // Matches that agree on the head may still seal different facts.
        std::erase_if(matches, [&](const engine::Match& match) {
            return std::ranges::count(conclusionsOf(ref, engine::demanding(rule, match.bindings), place), head) == 0;
        });
        return matches;
    }
    language::putFirst(matches, [&](const engine::Match& match) {
        for (std::size_t column = 0; column < rule.head.arguments.size(); ++column) {
            const Term* selected = selectedTerm(rule.head.arguments[column]);
            if (selected && language::evaluate(*selected, match.bindings) == head[column]) return true;
        }
        return false;
    });
    return matches;
}

std::vector<Prover::Derivation> Prover::derivations(RuleKind kind, const std::string& relation,
                                                    const std::vector<Value>& head, Place place,
                                                    std::size_t limit) const {
    std::vector<Derivation> found;
    for (const RuleRef ref : program().rulesOf(*componentOf(place.node))) {
        const Rule& rule = program().rule(ref);
        if (rule.kind != kind || rule.head.name != relation || found.size() >= limit || !fitsHeadOf(rule, head))
            continue;
        if (findAggregate(rule)) {
            if (std::vector<engine::Match> group = matchesOf(ref, head, place); !group.empty())
                found.push_back({ref, std::move(group)});
            continue;
        }
        const Rule probe = demandingHead(rule, head);
        for (engine::Match& match : querier_.matches(probe, literalsOf(probe.body), situationAt(place), limit))
            found.push_back({ref, {std::move(match)}});
    }
    return found;
}

std::optional<RuleRef> Prover::keeperOf(const Fact& fact, Place place) const {
    if (startsAt(place) || !componentOf(place.node)) return std::nullopt;
    const Place before{place.node, place.tick - 1};
    if (!trace_->nodes[place.node].spanOf(fact, before.tick)) return std::nullopt;
    for (const RuleRef ref : program().rulesOf(*componentOf(place.node))) {
        const Rule& rule = program().rule(ref);
        if (rule.head.name != fact.relation || !carriesForward(rule)) continue;
        if (isPersistence(rule)) return ref;
        const Rule probe = demandingHead(rule, fact.values);
        if (!querier_.matches(probe, literalsOf(probe.body), situationAt(before), 1).empty()) return ref;
    }
    return std::nullopt;
}

/// The keeper has carried the fact into this tick. That can change only where the facts that such rules read do.
Tick Prover::keptSince(const Fact& fact, Place place, RuleRef keeper) const {
    const Tick first = trace_->nodes[place.node].spanOf(fact, place.tick)->first;
    if (isPersistence(program().rule(keeper))) return first;
    std::vector<Stretches> stretches;
    for (const Rule& rule : program().component(keeper.component).rules) {
        if (rule.head.name != fact.relation || !carriesForward(rule)) continue;
        const Rule probe = demandingHead(rule, fact.values);
        const Literals literals = literalsOf(probe.body);
        stretches.emplace_back(index_, literals, engine::fixedBy(probe, literals),
                               NodeTicks{place.node, {first, place.tick - 1}});
    }
    Tick since = place.tick;
    do {
        const Tick before = std::exchange(since, first) - 1;
        for (const Stretches& ofRule : stretches) since = std::max(since, ofRule.startOf(before));
    } while (keeperOf(fact, {place.node, since}) == keeper);
    return since;
}

/// Every way for a fact to hold but the same-tick rules.
std::optional<ProofNode> Prover::proveArrival(const Fact& fact, Place place) const {
    if (const std::optional<RuleRef> keeper = keeperOf(fact, place)) {
        ProofNode node = nodeFor(ProofKind::Kept, fact, place);
        const Place since{place.node, keptSince(fact, place, *keeper)};
        node.reason = fmt::format("on {}, kept from tick {} to {}", trace_->nameOf(place.node), since.tick, place.tick);
        node.rule = keeper;
        node.from = since;
        node.unfold = [self = shared_from_this(), fact, since] { return std::vector{self->prove(fact, since)}; };
        return node;
    }
    const TickRecord& record = trace_->nodes[place.node].ticks[place.tick];
    for (const MessageId id : record.messages) {
        const Message& message = trace_->messages[id];
        const Channel& channel = trace_->executable->channels()[message.channel];
        const bool bringsIt = channel.bundle ? std::ranges::count(trace_->factsOf(id), fact) > 0
                                             : channel.name == fact.relation && message.values == fact.values;
        if (!bringsIt) continue;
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
    if (startsAt(place)) return proveRecovery(fact, place);
    const Place before{place.node, place.tick - 1};
    std::vector<Derivation> carried = derivations(RuleKind::NextTick, fact.relation, fact.values, before, 1);
    if (carried.empty()) return std::nullopt;
    ProofNode node = nodeFor(ProofKind::CarriedOver, fact, place);
    node.reason += ", from the tick before";
    attach(std::move(carried.front()), before, node);
    return node;
}

std::optional<ProofNode> Prover::proveRecovery(const Fact& fact, Place place) const {
    const NodeTrace& trace = trace_->nodes[place.node];
    const Restart* restart = trace.restartAt(place.tick);
    if (!restart) return std::nullopt;
    ProofNode node = nodeFor(ProofKind::Recovered, fact, place);
    if (node.relation && node.relation == program().restartSignalOf(*node.component)) {
        node.reason += ", its first after a restart";
        return node;
    }
    if (!std::binary_search(restart->recovered.begin(), restart->recovered.end(), fact)) return std::nullopt;
    node.reason += ", recovered from its log";
    // What the last tick before the restart carried forward may never have held.
    const Place first{place.node, trace.spans.at(fact).front().first};
    if (first.tick < place.tick)
        node.unfold = [self = shared_from_this(), fact, first] { return std::vector{self->prove(fact, first)}; };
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
        std::vector<Derivation> found =
            derivations(RuleKind::Message, trace_->executable->channels()[message.channel].name, head, from, 1);
        if (found.empty()) continue;
        node.reason += fmt::format(", sent by {} at tick {}", trace_->nameOf(from.node), from.tick);
        return attach(std::move(found.front()), from, node);
    }
    throw std::logic_error("no rule sent a message of the trace");
}

/// Within a recursion, facts may support each other in circles. Each gets a derivation that is as shallow as can be.
std::optional<Prover::Derivation> Prover::wellFoundedDerivation(const Fact& fact, Place place) const {
    const ComponentId component = *componentOf(place.node);
    const auto stratumOf = [&](const Fact& one) {
        const RelationId id = *program().findRelation(component, one.relation);
        return std::ranges::find_if(strata_[component],
                                    [&](const language::Stratum& stratum) { return stratum.relations.contains(id); });
    };
    if (stratumOf(fact) == strata_[component].end()) return std::nullopt;
    if (!isRecursive(*stratumOf(fact), program().component(component))) {
        std::vector<Derivation> found = derivations(RuleKind::SameTick, fact.relation, fact.values, place, 1);
        return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
    }
    const std::scoped_lock lock(mutex_);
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
        const std::vector<const Option*> layer = nextLayer(options, isFounded);
        if (layer.empty()) return std::nullopt;
        for (const Option* option : layer) wellFounded_.try_emplace({place, option->fact}, option->derivation);
    }
    return wellFounded_.at({place, fact});
}

ProofNode Prover::prove(const Fact& fact, Place place) const {
    if (std::optional<ProofNode> arrival = proveArrival(fact, place)) return std::move(*arrival);
    std::optional<Derivation> derivation = wellFoundedDerivation(fact, place);
    if (!derivation) throw std::logic_error("no rule gave a fact of the trace");
    ProofNode node = nodeFor(ProofKind::Derived, fact, place);
    attach(std::move(*derivation), place, node);
    return node;
}

void Prover::attach(Derivation derivation, Place from, ProofNode& node) const {
    const Rule& rule = program().rule(derivation.rule);
    node.rule = derivation.rule;
    node.from = from;
    node.bindings = derivation.matches.front().bindings;
    if (findAggregate(rule) && !sealedAtom(rule)) {
        node.bindings = groupBindingsOf(rule, derivation.matches.front());
        const std::size_t matches = derivation.matches.size();
        node.reason += fmt::format(", from {} {}", matches, matches == 1 ? "match" : "matches");
    }
    if (rule.body.empty()) return;
    node.unfold = [self = shared_from_this(), kept = std::make_shared<const Derivation>(std::move(derivation)), from] {
        return self->childrenOf(*kept, from);
    };
}

std::vector<ProofNode> Prover::childrenOf(const Derivation& derivation, Place place) const {
    const Rule& rule = program().rule(derivation.rule);
    const Literals literals = firingLiterals(rule);
    if (!findAggregate(rule)) return premises(literals, derivation.matches.front(), place);
    const Atom* sealed = sealedAtom(rule);
    if (!sealed) return membersOf(derivation.rule, derivation.matches, place);
    std::vector<ProofNode> children = premises(literals, derivation.matches.front(), place);
    const Rule probe = engine::demanding(rule, derivation.matches.front().bindings);
    const auto literal =
        std::ranges::find(rule.body, sealed, [](const Literal& one) { return std::get_if<Atom>(&one); });
    std::set<Fact> bundle;
    for (const engine::Match& match : querier_.matches(probe, literalsOf(probe.body), situationAt(place)))
        bundle.insert(*match.facts[literal - rule.body.begin()]);
    const auto proveSealed = [self = shared_from_this(), literal, facts = std::vector(bundle.begin(), bundle.end()),
                              place](std::size_t i) {
        return self->premises({&*literal}, {{}, {facts[i]}}, place).front();
    };
    std::ranges::move(listOf(bundle.size(), "facts", proveSealed), std::back_inserter(children));
    return children;
}

std::vector<ProofNode> Prover::membersOf(RuleRef ref, const std::vector<engine::Match>& matches, Place place) const {
    const Literals literals = literalsOf(program().rule(ref).body);
    return listOf(matches.size(), "matches", [self = shared_from_this(), literals, matches, place](std::size_t i) {
        const engine::Match& match = matches[i];
        if (literals.size() == 1) return self->premises(literals, match, place).front();
        ProofNode member = self->nodeAt(ProofKind::GroupMember, toString(match.bindings), place.node, place.tick);
        member.reason = "one match";
        member.bindings = match.bindings;
        member.unfold = [self, literals, match, place] { return self->premises(literals, match, place); };
        return member;
    });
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
                    return std::vector{self->whyNot({pattern, place.node, TickSpan{place.tick, place.tick}})};
                };
            }
        }
    }
    return children;
}

}  // namespace perdix::simulate
