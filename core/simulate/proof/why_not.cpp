// Why a fact is missing. For each rule that could give it, this finds the tick at which most of the body held, in the
// order in which it is written, and names the literal that failed there.
#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"
#include "core/simulate/proof/prover.h"

namespace perdix::simulate {
namespace {

struct Sighting {
    Fact fact;
    Place place;
};

/// Demands come first, and then the body, but no literal before those that bind its inputs.
Literals inReadingOrder(const Rule& probe, Literals waiting, std::size_t ownLiterals) {
    const auto isDemand = [&](const Literal* one) { return one >= probe.body.data() + ownLiterals; };
    std::ranges::rotate(waiting, std::ranges::find_if(waiting, isDemand));
    Literals ordered;
    while (!waiting.empty()) {
        const auto ready = std::ranges::find_if(waiting, [&](const Literal* one) {
            Literals longer = ordered;
            longer.push_back(one);
            return selfContained(probe, longer).size() == longer.size();
        });
        // Literals that bind each other's inputs can only come together.
        if (ready == waiting.end()) break;
        ordered.push_back(*ready);
        waiting.erase(ready);
    }
    ordered.insert(ordered.end(), waiting.begin(), waiting.end());
    return ordered;
}

class Inquiry {
public:
    Inquiry(std::shared_ptr<const Prover> prover, language::FactPattern pattern, std::optional<NodeId> node,
            std::optional<Tick> tick)
        : prover_(std::move(prover)), pattern_(std::move(pattern)), node_(node), tick_(tick) {
        if (tick_) findSightings();
    }

    std::string reason() const {
        if (!node_) return "never holds";
        const std::string& name = trace().nameOf(*node_);
        if (earlier_ && earlier_->place.tick == *tick_)
            return fmt::format("on {} at tick {}, none fits the rest of the rule", name, *tick_);
        if (earlier_)
            return fmt::format("no longer holds on {} at tick {}; it last did at tick {}", name, *tick_,
                               earlier_->place.tick);
        if (later_)
            return fmt::format("does not hold yet on {} at tick {}; it first does at tick {}", name, *tick_,
                               later_->place.tick);
        return "never holds on " + name;
    }

    std::vector<ProofNode> children() const {
        std::vector<ProofNode> found = undelivered();
        for (const std::optional<Sighting>& sighting : {earlier_, later_}) {
            if (sighting) found.push_back(prover_->prove(sighting->fact, sighting->place));
        }
        for (const ComponentId component : program().syntax.components.ids()) {
            for (const RuleRef ref : program().rulesOf(component)) {
                if (const std::optional<ProofNode> failure = tryRule(ref)) found.push_back(*failure);
            }
            if (found.empty() || (!earlier_ && !later_)) addOutsideCauses(component, found);
        }
        return found;
    }

private:
    const Trace& trace() const { return prover_->trace(); }
    const CheckedProgram& program() const { return prover_->program(); }

    void findSightings() {
        for (const auto& [fact, spans] : trace().nodes[*node_].spans) {
            if (!pattern_.matches(fact)) continue;
            for (const TickSpan& span : spans) {
                const Tick last = std::min(span.last, *tick_);
                if (span.first > *tick_ && (!later_ || span.first < later_->place.tick))
                    later_ = {fact, {*node_, span.first}};
                if (span.first <= *tick_ && (!earlier_ || last > earlier_->place.tick))
                    earlier_ = {fact, {*node_, last}};
            }
        }
    }

    std::vector<ProofNode> undelivered() const {
        std::vector<ProofNode> found;
        std::set<std::pair<NodeId, Fact>> named;
        for (const MessageId id : trace().messages.ids()) {
            const Message& message = trace().messages[id];
            if (message.fate == Fate::Received || node_.value_or(message.to) != message.to) continue;
            for (const Fact& fact : trace().factsOf(id)) {
                if (!pattern_.matches(fact) || !named.emplace(message.to, fact).second) continue;
                ProofNode& child =
                    found.emplace_back(prover_->nodeAt(ProofKind::Undelivered, toString(fact), message.to, {}));
                child.fact = fact;
                child.reason = fmt::format(
                    "{} {}{}", message.fate == Fate::Dropped ? "dropped on its way to" : "still in flight to",
                    trace().nameOf(message.to), trace().nodes[message.to].stoppedStep ? ", which has stopped" : "");
                prover_->proveSending(id, child);
            }
        }
        return found;
    }

    void addOutsideCauses(ComponentId component, std::vector<ProofNode>& found) const {
        const std::optional<RelationId> id = program().findRelation(component, pattern_.relation);
        if (!id || (node_ && prover_->componentOf(*node_) != component)) return;
        const auto add = [&](std::string reason) {
            found.push_back(prover_->nodeAt(ProofKind::FailedCondition, language::toString(pattern_), node_, {}));
            found.back().reason = std::move(reason);
        };
        const auto isSent = [&](const Event& event) {
            const auto* send = std::get_if<SendEvent>(&event);
            return send && node_.value_or(send->to) == send->to && pattern_.matches(send->fact);
        };
        if (program().clientInputs(component).contains(*id) && std::ranges::none_of(trace().events, isSent))
            add("the client never sent it");
        if (std::ranges::count(trace().executable->timers(component), *id, &Timer::relation) > 0)
            add("the timer never fired");
    }

    /// The terms of the head that the pattern's values stand for, if the rule gives this relation.
    std::optional<std::vector<const Term*>> columnsOf(const Rule& rule) const {
        const Relation& head = program().relations[*rule.head.relation()];
        if (pattern_.fits(head)) return headColumns(rule);
        if (!sealedAtom(rule) || !pattern_.fits(program().relations[head.sealing->marker])) return std::nullopt;
        std::vector<const Term*> columns = argumentsOf(rule.head);
        std::erase_if(columns, [](const Term* term) { return term->as<Aggregate>(); });
        return columns;
    }

    /// Latest first. A fact that has held is missing because of what happened right then.
    std::vector<Place> placesFor(RuleRef ref) const {
        const Rule& rule = program().rule(ref);
        if (earlier_ || later_) {
            const bool lost = earlier_ && earlier_->place.tick < *tick_;
            if (rule.kind == RuleKind::Message || prover_->componentOf(*node_) != ref.component) return {};
            if (rule.kind == RuleKind::SameTick) return {{*node_, *tick_}};
            return lost && carriesForward(rule) ? std::vector{earlier_->place} : std::vector<Place>();
        }
        std::vector<Place> places;
        for (const NodeId id : trace().nodes.ids()) {
            const bool mayGiveIt =
                rule.kind == RuleKind::Message || (node_.value_or(id) == id && !carriesForward(rule));
            if (prover_->componentOf(id) != ref.component || !mayGiveIt) continue;
            for (Tick tick = trace().nodes[id].ticks.size(); tick-- > 0;) places.push_back({id, tick});
        }
        return places;
    }

    std::optional<ProofNode> tryRule(RuleRef ref) const {
        const Rule& rule = program().rule(ref);
        std::optional<std::vector<const Term*>> columns = columnsOf(rule);
        const std::vector<Place> places = columns ? placesFor(ref) : std::vector<Place>();
        if (places.empty()) return std::nullopt;
        std::vector<std::optional<Value>> values = pattern_.values;
        if (rule.destination && node_) {
            columns->push_back(&*rule.destination);
            values.emplace_back(Value{trace().executable->deployment()[*node_].address});
        }
        const Rule probe = engine::demanding(rule, *columns, values);
        const bool onlySeal = sealedAtom(rule) && rule.head.name != pattern_.relation;
        const Literals order =
            inReadingOrder(probe, onlySeal ? outsideSeal(probe) : literalsOf(probe.body), rule.body.size());

        Attempt best{places.front()};
        for (const Place place : places) extend(probe, order, place, best);
        const bool sent = best.length == order.size() && rule.destination && (!findAggregate(rule) || sealedAtom(rule));
        return sent ? std::nullopt : std::optional(describe(ref, probe, order, best));
    }

    struct Attempt {
        Place place;
        /// How many literals hold together, and one match of them.
        std::size_t length = 0;
        engine::Match match;
    };

    void extend(const Rule& probe, const Literals& order, Place place, Attempt& best) const {
        for (std::size_t length = best.length + 1; length <= order.size(); ++length) {
            const Literals prefix(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(length));
            if (selfContained(probe, prefix).size() < length) continue;
            std::vector<engine::Match> matches =
                prover_->querier().matches(probe, prefix, prover_->situationAt(place), 1);
            if (matches.empty()) return;
            best = {place, length, std::move(matches.front())};
        }
    }

    ProofNode describe(RuleRef ref, const Rule& probe, const Literals& order, const Attempt& best) const {
        const Rule& rule = program().rule(ref);
        ProofNode node = prover_->nodeAt(ProofKind::FailedRule, toString(rule), best.place.node, best.place.tick);
        node.rule = ref;
        node.from = best.place;
        node.bindings = best.match.bindings;
        // The children refer to the program's own literals, which outlive the probe.
        Literals held;
        engine::Match match{best.match.bindings, {}};
        for (std::size_t i = 0; i < best.length; ++i) {
            const auto position = static_cast<std::size_t>(order[i] - probe.body.data());
            if (position >= rule.body.size()) continue;
            held.push_back(&rule.body[position]);
            match.facts.push_back(best.match.facts[i]);
        }
        std::optional<Literal> failed;
        if (best.length < order.size()) failed = *order[best.length];
        const std::string where = fmt::format("on {} at tick {}", trace().nameOf(best.place.node), best.place.tick);
        node.reason = failed ? fmt::format("stops at `{}`, at best {}", spellWith(*failed, match.bindings), where)
                             : fmt::format("holds {}, but {}", where,
                                           findAggregate(rule) ? "gives " + resultsOf(probe, best.place)
                                                               : "the next tick never came");
        node.unfold = [prover = prover_, ref, held, match, failed, place = best.place] {
            std::vector<ProofNode> children = prover->premises(held, match, place);
            if (failed) children.push_back(explainFailure(*prover, ref, *failed, match.bindings, place));
            return children;
        };
        return node;
    }

    std::string resultsOf(const Rule& probe, Place place) const {
        std::vector<std::string> results;
        for (std::vector<Value>& head : prover_->querier().conclusions(probe, prover_->situationAt(place))) {
            head.resize(probe.head.arguments.size());
            results.push_back(toString(Fact{probe.head.name, std::move(head)}));
        }
        return quotedList(results);
    }

    static ProofNode explainFailure(const Prover& prover, RuleRef ref, const Literal& literal,
                                    const engine::Bindings& bindings, Place place) {
        ProofNode node =
            prover.nodeAt(ProofKind::FailedCondition, spellWith(literal, bindings), place.node, place.tick);
        node.reason = "does not hold";
        const auto* atom = std::get_if<Atom>(&literal);
        if (!atom || !prover.program().dynamicRelation(*atom)) return node;
        if (!atom->negated) return prover.whyNot(engine::patternOf(*atom, bindings), place.node, place.tick);
        node.reason = "does not hold, because of";
        Rule search{.body = {*atom}, .variableTypes = prover.program().rule(ref).variableTypes};
        std::get<Atom>(search.body.front()).negated = false;
        node.unfold = [self = prover.shared_from_this(), probe = engine::demanding(search, bindings), place] {
            std::vector<ProofNode> blockers;
            for (const engine::Match& match :
                 self->querier().matches(probe, literalsOf(probe.body), self->situationAt(place)))
                blockers.push_back(self->prove(*match.facts.front(), place));
            return blockers;
        };
        return node;
    }

    std::shared_ptr<const Prover> prover_;
    language::FactPattern pattern_;
    std::optional<NodeId> node_;
    std::optional<Tick> tick_;
    /// The matching facts nearest to the tick: at or before it, and after it.
    std::optional<Sighting> earlier_;
    std::optional<Sighting> later_;
};

}  // namespace

ProofNode Prover::whyNot(const language::FactPattern& pattern, std::optional<NodeId> node,
                         std::optional<Tick> tick) const {
    const Inquiry inquiry(shared_from_this(), pattern, node, tick);
    ProofNode missing = nodeAt(ProofKind::Missing, language::toString(pattern), node, tick);
    missing.reason = inquiry.reason();
    missing.fact = pattern.fact();
    for (const RelationId id : program().relations.ids()) {
        const Relation& relation = program().relations[id];
        if (pattern.fits(relation) && (!relation.owner || !node || relation.owner == missing.component))
            missing.relation = id;
    }
    missing.unfold = [inquiry] { return inquiry.children(); };
    return missing;
}

}  // namespace perdix::simulate
