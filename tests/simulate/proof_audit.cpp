#include "tests/simulate/proof_audit.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/simulate/proof/prover.h"

namespace perdix::test {
namespace {

void require(bool holds, const simulate::ProofNode& node, std::string_view claim) {
    if (!holds) throw AuditFailure(fmt::format("`{}  {}`: it is not so that {}", node.text, node.reason, claim));
}

simulate::Place placeOf(const simulate::ProofNode& node) {
    return {node.node.value(), node.tick.value()};
}

/// The children that stand for literals, with those of an aggregate's matches in place of the matches.
std::vector<simulate::ProofNode> premisesAmong(const std::vector<simulate::ProofNode>& children) {
    std::vector<simulate::ProofNode> premises;
    for (const simulate::ProofNode& child : children) {
        const bool isList = child.kind == simulate::ProofKind::GroupMember || child.kind == simulate::ProofKind::More;
        std::ranges::copy(isList ? premisesAmong(child.children()) : std::vector{child}, std::back_inserter(premises));
    }
    return premises;
}

bool isFailure(const simulate::ProofNode& node) {
    return node.kind == simulate::ProofKind::Missing || node.kind == simulate::ProofKind::FailedCondition ||
           node.kind == simulate::ProofKind::FailedRule;
}

bool isNegation(const Literal* literal) {
    const auto* atom = std::get_if<Atom>(literal);
    return atom && atom->negated;
}

/// Whether the premises and bindings are those of this conclusion, with nothing left out or added.
bool shows(const Rule& rule, const Conclusion& conclusion, const std::vector<simulate::ProofNode>& premises,
           const engine::Bindings& bindings) {
    std::multiset<Fact> cited;
    for (const simulate::ProofNode& premise : premises) {
        if (premise.fact) cited.insert(*premise.fact);
    }
    std::multiset<Fact> used;
    for (const Solution& solution : conclusion.support) {
        if (!std::ranges::includes(solution.values, bindings)) return false;
        used.insert(solution.facts.begin(), solution.facts.end());
    }
    const Literals literals = sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body);
    const std::size_t sealed = conclusion.facts.size() - 1;
    return cited == used && premises.size() == (literals.size() * conclusion.support.size()) + sealed &&
           std::ranges::count(premises, simulate::ProofKind::Absent, &simulate::ProofNode::kind) ==
               std::ranges::count_if(literals, isNegation) * std::ssize(conclusion.support);
}

}  // namespace

const Moment& Auditor::momentAt(simulate::Place place) {
    if (const auto known = moments_.find(place); known != moments_.end()) return known->second;
    const std::vector<Fact> facts = trace_->nodes[place.node].factsAt(place.tick);
    return moments_.try_emplace(place, *trace_->executable, place.node, place.tick, facts).first->second;
}

void Auditor::checkTicks() {
    for (const NodeId node : trace_->nodes.ids()) {
        if (trace_->executable->deployment()[node].isClient()) continue;
        for (Tick tick = 0; tick < trace_->nodes[node].ticks.size(); ++tick) checkTick({node, tick});
    }
}

void Auditor::checkTick(simulate::Place place) {
    const Deployment& deployment = trace_->executable->deployment();
    const ComponentId component = *deployment[place.node].component;
    const TickRecord& record = trace_->nodes[place.node].ticks[place.tick];
    std::vector<Fact> given;
    for (const MessageId id : record.messages) std::ranges::copy(trace_->factsOf(id), std::back_inserter(given));
    for (const TimerId id : record.timers) given.push_back({trace_->executable->timers(component)[id].name, {}});
    std::set<std::pair<Address, std::vector<Fact>>> unsent;
    for (const Rule& rule : program().component(component).rules) {
        if (rule.kind == RuleKind::Message) {
            for (const Conclusion& one : momentAt(place).conclusionsOf(rule)) unsent.emplace(*one.to, one.facts);
        } else if (rule.kind == RuleKind::NextTick && place.tick > 0) {
            for (const Conclusion& one : momentAt({place.node, place.tick - 1}).conclusionsOf(rule))
                given.push_back(one.facts.front());
        }
    }
    Moment expected(*trace_->executable, place.node, place.tick, given);
    expected.derive();
    // A message that stays true need not be sent at every tick.
    for (const MessageId id : trace_->messages.ids()) {
        const Message& message = trace_->messages[id];
        if (message.from == place.node && message.sentTick <= place.tick)
            unsent.erase({deployment[message.to].address, trace_->factsOf(id)});
    }
    if (expected.facts() != momentAt(place).facts() || !unsent.empty())
        throw AuditFailure(fmt::format("tick {} of {} has other {} than the rules give", place.tick,
                                       trace_->nameOf(place.node), unsent.empty() ? "facts" : "messages"));
}

void Auditor::checkProof(const simulate::ProofNode& node) {
    ++checked_[node.kind];
    if (node.kind == simulate::ProofKind::Condition) return;
    if (node.kind == simulate::ProofKind::Static)
        return require(momentAt(placeOf(node)).isStatic(*node.fact), node, "it is static");
    if (node.kind == simulate::ProofKind::Absent) {
        for (const simulate::ProofNode& why : node.children()) {
            require(why.kind == simulate::ProofKind::Missing && placeOf(why) == placeOf(node), node,
                    "it says what is missing here");
            require(!why.fact || !momentAt(placeOf(node)).facts().contains(*why.fact), node, "the fact is missing");
        }
        return;
    }
    const std::pair claim(placeOf(node), node.fact.value());
    if (proved_.contains(claim)) return;
    require(begun_.insert(claim).second, node, "it does not rest on itself");
    require(trace_->nodes[claim.first.node].spanOf(claim.second, claim.first.tick).has_value(), node, "it holds there");
    const std::vector<simulate::ProofNode> children = node.children();
    checked_[simulate::ProofKind::GroupMember] +=
        static_cast<int>(std::ranges::count(children, simulate::ProofKind::GroupMember, &simulate::ProofNode::kind));
    const std::vector<simulate::ProofNode> premises = premisesAmong(children);
    checkStep(node, premises);
    for (const simulate::ProofNode& premise : premises) {
        require(placeOf(premise) == node.from, premise, "it is where its rule ran");
        checkProof(premise);
    }
    proved_.insert(claim);
}

void Auditor::checkStep(const simulate::ProofNode& node, const std::vector<simulate::ProofNode>& premises) {
    const simulate::Place place = placeOf(node);
    const auto isIt = [&](TimerId id) {
        return trace_->executable->timers(*node.component)[id].name == node.fact->relation;
    };
    switch (node.kind) {
    case simulate::ProofKind::Derived:
        require(node.from == place, node, "its rule ran in the same tick");
        return checkInstance(node, premises, RuleKind::SameTick);
    case simulate::ProofKind::CarriedOver:
        require(node.from == simulate::Place{place.node, place.tick - 1}, node, "its rule ran a tick before");
        return checkInstance(node, premises, RuleKind::NextTick);
    case simulate::ProofKind::Sent: checkDelivery(node); return checkInstance(node, premises, RuleKind::Message);
    case simulate::ProofKind::ClientInput: return checkDelivery(node);
    case simulate::ProofKind::Kept: return checkKept(node, premises);
    case simulate::ProofKind::Timer:
        return require(std::ranges::any_of(trace_->nodes[place.node].ticks[place.tick].timers, isIt), node,
                       "the timer fired");
    default: return require(false, node, "it is a step of a proof");
    }
}

void Auditor::checkDelivery(const simulate::ProofNode& node) {
    const Message& message = trace_->messages[node.message.value()];
    require(message.fate == Fate::Received && simulate::Place{message.to, message.receivedTick} == placeOf(node) &&
                std::ranges::count(trace_->factsOf(*node.message), *node.fact) > 0,
            node, "this message brought it");
    require(node.from ? node.from->node == message.from && node.from->tick <= message.sentTick
                      : trace_->executable->deployment()[message.from].isClient(),
            node, "the sender is right");
}

void Auditor::checkInstance(const simulate::ProofNode& node, const std::vector<simulate::ProofNode>& premises,
                            RuleKind kind) {
    const Deployment& deployment = trace_->executable->deployment();
    const Rule& rule = program().rule(node.rule.value());
    require(rule.kind == kind && deployment[node.from->node].component == node.rule->component, node,
            "the rule can give it");
    const auto isIt = [&](const Conclusion& conclusion) {
        const bool givesIt = node.message ? conclusion.facts == trace_->factsOf(*node.message) &&
                                                conclusion.to == deployment[*node.node].address
                                          : conclusion.facts.front() == node.fact;
        return givesIt && shows(rule, conclusion, premises, node.bindings);
    };
    require(std::ranges::any_of(momentAt(*node.from).conclusionsOf(rule), isIt), node, "it is an instance of its rule");
}

void Auditor::checkKept(const simulate::ProofNode& node, const std::vector<simulate::ProofNode>& premises) {
    const Rule& rule = program().rule(node.rule.value());
    require(rule.kind == RuleKind::NextTick && node.from->node == node.node && node.from->tick < node.tick &&
                premises.size() == 1 && premises.front().fact == node.fact,
            node, "it rests on the same fact, earlier");
    require(premises.front().kind != simulate::ProofKind::Kept || premises.front().rule != node.rule, node,
            "the stretch is whole");
    const auto keepsIt = [&](const Conclusion& conclusion) {
        return conclusion.facts.front() == node.fact &&
               std::ranges::count(conclusion.support.front().facts, node.fact) > 0;
    };
    for (Tick tick = node.from->tick; tick < node.tick; ++tick)
        require(std::ranges::any_of(momentAt({*node.node, tick}).conclusionsOf(rule), keepsIt), node,
                "it was kept all along");
}

void Auditor::checkWhyNot(const simulate::ProofNode& missing) {
    require(missing.kind == simulate::ProofKind::Missing && !trace_->nodes[*missing.node].spans.contains(*missing.fact),
            missing, "it is missing");
    std::set<RuleRef> tried;
    bool undelivered = false;
    for (const simulate::ProofNode& child : missing.children()) {
        ++checked_[child.kind];
        undelivered = undelivered || child.kind == simulate::ProofKind::Undelivered;
        if (child.kind != simulate::ProofKind::FailedRule) continue;
        tried.insert(*child.rule);
        if (!sealedAtom(program().rule(*child.rule))) checkFailedRule(child, *missing.fact, *missing.node);
    }
    for (const ComponentId component : program().syntax.components.ids()) {
        for (const RuleRef ref : program().rulesOf(component)) {
            const Rule& rule = program().rule(ref);
            const bool isHere = trace_->executable->deployment()[*missing.node].component == component;
            const bool couldGiveIt = rule.kind == RuleKind::Message || (isHere && !carriesForward(rule));
            if (couldGiveIt && rule.head.name == missing.fact->relation && !sealedAtom(rule))
                require(tried.contains(ref) || undelivered, missing, "every rule that could give it is named");
        }
    }
}

void Auditor::checkFailedRule(const simulate::ProofNode& node, const Fact& fact, NodeId receiver) {
    const Deployment& deployment = trace_->executable->deployment();
    const Rule& rule = program().rule(*node.rule);
    std::vector<Value> wanted = fact.values;
    wanted.push_back({deployment[receiver].address});
    const std::vector<const Term*> terms = headTerms(rule);
    Assignment given;
    for (std::size_t column = 0; column < terms.size(); ++column) {
        if (const auto* variable = terms[column]->as<Variable>()) given.emplace(variable->name, wanted[column]);
    }
    // Whether these literals hold for a head that could be the one wanted.
    const auto hold = [&](const Literals& literals, simulate::Place place) {
        return std::ranges::any_of(momentAt(place).solve(literals, given), [&](const Solution& solution) {
            return std::ranges::equal(terms, std::span(wanted).first(terms.size()),
                                      [&](const Term* term, const Value& value) {
                                          return valueOf(*term, solution.values).value_or(value) == value;
                                      });
        });
    };
    std::vector<simulate::ProofNode> children = node.children();
    const auto failed = std::ranges::find_if(children, isFailure);
    for (const simulate::ProofNode& premise : premisesAmong({children.begin(), failed})) checkProof(premise);
    if (!node.reason.starts_with("stops at"))
        return require(hold(literalsOf(rule.body), *node.from), node, "the whole body holds");
    require(failed != children.end(), node, "a literal fails");
    Literals literals;
    for (auto child = children.begin(); child != failed; ++child)
        literals.push_back(&rule.body[child->literal.value()]);
    // A comparison that fails may be one between the head and the fact, which takes the whole body to refute.
    if (failed->literal) {
        require(hold(literals, *node.from), node, "the other literals hold");
        literals.push_back(&rule.body[*failed->literal]);
    } else {
        literals = literalsOf(rule.body);
    }
    // A `min`, `max` or `choose` gives a value only if some match has it.
    for (std::size_t column = 0; column < terms.size(); ++column) {
        const Term* selected = simulate::selectedTerm(*terms[column]);
        if (selected && selected->as<Variable>()) given.emplace(selected->as<Variable>()->name, wanted[column]);
    }
    for (const NodeId id : trace_->nodes.ids()) {
        if (deployment[id].component != node.rule->component || (!rule.destination && id != receiver)) continue;
        for (Tick tick = 0; tick < trace_->nodes[id].ticks.size(); ++tick)
            require(!hold(literals, {id, tick}), node, "it never gets further");
    }
}

}  // namespace perdix::test
