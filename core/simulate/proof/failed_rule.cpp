#include "core/simulate/proof/failed_rule.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"
#include "core/language/stable_order.h"
#include "core/simulate/proof/nearest_group.h"

namespace perdix::simulate {
namespace {

bool isCount(AggregateKind kind) {
    return kind == AggregateKind::Count || kind == AggregateKind::CountMatches;
}

bool hasPlainAggregate(const Rule& rule) {
    return findAggregate(rule) && !sealedAtom(rule);
}

std::string describeTicks(const Trace& trace, NodeTicks place) {
    const std::string& name = trace.nameOf(place.node);
    const auto [first, last] = place.ticks;
    if (first == last) return fmt::format("on {} at tick {}", name, first);
    if (first == 0 && last + 1 == trace.nodes[place.node].ticks.size()) return fmt::format("on {} at every tick", name);
    return fmt::format("on {} from tick {} to {}", name, first, last);
}

bool isNearer(const Miss& one, const Miss& other) {
    return std::pair(other.held.size(), one.shortfall) < std::pair(one.held.size(), other.shortfall);
}

/// A rule's miss, as a node of a tree. It is a value, which the node keeps in order to unfold.
class MissReport {
public:
    MissReport(const Prover& prover, const Probe& probe, Miss miss)
        : prover_(prover.shared_from_this()), probe_(std::make_shared<const Probe>(probe)), miss_(std::move(miss)) {}

    /// Whether some fact set the rule off.
    bool wasTried() const {
        return std::ranges::any_of(miss_.held, [this](std::size_t position) { return dynamicAtom(position); });
    }

    /// Other nodes got just as far. If the atom that stopped them holds nowhere, it is then looked for everywhere,
    /// since any of them may have come nearest to it.
    void lookBeyondNode() {
        const Atom* atom = miss_.failed ? dynamicAtom(*miss_.failed) : nullptr;
        if (!atom || atom->negated || miss_.known) return;
        const language::FactPattern pattern =
            engine::patternOf(*atom, engine::fixedBy(probe_->rule, literalsOf(probe_->rule.body)));
        const auto holdsOn = [&](NodeId id) { return !prover_->index().historiesOf(pattern, id).empty(); };
        if (std::ranges::none_of(prover_->trace().nodes.ids(), holdsOn)) anywhere_ = pattern;
    }

    /// `subject` says what stops, unless that is the rule itself. With `namesHead`, it also says which fact is lost.
    ProofNode node(std::string_view subject, bool namesHead) const {
        ProofNode node = prover_->nodeAt(ProofKind::FailedRule, toString(rule()), place().node, place().tick);
        node.rule = probe_->ref;
        node.from = place();
        node.bindings = miss_.match.bindings;
        node.reason = fmt::format("{}{}", subject, miss_.failed ? describeStop() : describeLoss());
        if (namesHead && miss_.failed && !findAggregate(rule())) {
            if (const std::optional<Fact> head = engine::patternOf(rule().head, node.bindings).fact())
                node.reason += fmt::format(", and so does not give `{}`", toString(*head));
        }
        node.unfold = [report = *this] { return report.children(); };
        return node;
    }

private:
    const Rule& rule() const { return prover_->program().rule(probe_->ref); }
    const Literal& literalAt(std::size_t position) const { return probe_->rule.body[position]; }
    Place place() const { return {miss_.place.node, miss_.place.ticks.first}; }

    const Atom* dynamicAtom(std::size_t position) const {
        const auto* atom = std::get_if<Atom>(&literalAt(position));
        return atom && prover_->program().dynamicRelation(*atom) ? atom : nullptr;
    }

    std::string describeStop() const {
        const std::string literal = fmt::format("{}`{}`", miss_.known && !miss_.known->empty() ? "another " : "",
                                                spellWith(literalAt(*miss_.failed), miss_.match.bindings));
        const Trace& trace = prover_->trace();
        if (wasTried())
            return fmt::format("stops at {}, at best on {} at tick {}", literal, trace.nameOf(place().node),
                               place().tick);
        return fmt::format("stops at {}, {}", literal, anywhere_ ? "on every node" : describeTicks(trace, miss_.place));
    }

    std::string describeLoss() const {
        const Place last{miss_.place.node, miss_.place.ticks.last};
        return fmt::format("holds on {} at tick {}, but {}", prover_->trace().nameOf(last.node), last.tick,
                           prover_->ruleFailedAt(last) ? "a rule failed in that tick" : "the next tick never came");
    }

    std::vector<ProofNode> children() const {
        // The literals are the program's own, which outlive the probe, in the order in which they are written.
        std::map<std::size_t, std::optional<Fact>> facts;
        for (std::size_t i = 0; i < miss_.held.size(); ++i) {
            if (miss_.held[i] < rule().body.size()) facts[miss_.held[i]] = miss_.match.facts[i];
        }
        std::vector<ProofNode> found;
        for (const auto& [position, fact] : facts) {
            found.push_back(
                prover_->premises({&rule().body[position]}, {miss_.match.bindings, {fact}}, place()).front());
            found.back().literal = position;
        }
        if (!miss_.failed) return found;
        found.push_back(explainFailure());
        if (*miss_.failed < rule().body.size()) found.back().literal = miss_.failed;
        for (const auto& [position, fact] : facts) {
            if (fact && dynamicAtom(position)) addShortAggregate(*dynamicAtom(position), *fact, found);
        }
        return found;
    }

    ProofNode explainFailure() const {
        const Atom* atom = dynamicAtom(*miss_.failed);
        if (anywhere_) return prover_->whyNot({*anywhere_});
        if (atom && !atom->negated) {
            return prover_->whyNot({engine::patternOf(*atom, miss_.match.bindings), miss_.place.node, miss_.place.ticks,
                                    miss_.known.value_or(std::set<Fact>())});
        }
        ProofNode node =
            prover_->nodeAt(ProofKind::FailedCondition, spellWith(literalAt(*miss_.failed), miss_.match.bindings),
                            place().node, place().tick);
        node.reason = atom ? "does not hold, because of" : "does not hold";
        if (!atom) return node;
        Rule search{.body = {*atom}, .variableTypes = rule().variableTypes};
        std::get<Atom>(search.body.front()).negated = false;
        node.unfold = [prover = prover_, probe = engine::demanding(search, miss_.match.bindings), place = place()] {
            return prover->blockers(probe, place);
        };
        return node;
    }

    /// Whether another match of the aggregate that gives this argument might get past the literal that failed.
    bool wantsAnotherMatch(const Term& argument, AggregateKind kind) const {
        const auto* variable = argument.as<Variable>();
        if (!variable || !variablesOf(literalAt(*miss_.failed)).contains(variable->name)) return false;
        const auto* comparison = std::get_if<Comparison>(&literalAt(*miss_.failed));
        if (!comparison || !isCount(kind)) return true;
        language::Bindings more = miss_.match.bindings;
        ++std::get<std::int64_t>(more.at(variable->name).data);
        return shortfallOf(*comparison, more) <= shortfallOf(*comparison, miss_.match.bindings);
    }

    /// Where a count falls short of a quorum, the cause is the match that it lacks.
    void addShortAggregate(const Atom& atom, const Fact& fact, std::vector<ProofNode>& found) const;

    std::shared_ptr<const Prover> prover_;
    std::shared_ptr<const Probe> probe_;
    Miss miss_;
    std::optional<language::FactPattern> anywhere_;
};

/// Adds why the probe has no match in these ticks, unless it has one.
void addLackingMatch(const Prover& prover, const Probe& probe, NodeTicks during, std::vector<ProofNode>& found) {
    for (Miss& miss : nearestMisses(prover, probe, {during})) {
        if (miss.failed) found.push_back(MissReport(prover, probe, std::move(miss)).node("one more match ", false));
    }
}

void MissReport::addShortAggregate(const Atom& atom, const Fact& fact, std::vector<ProofNode>& found) const {
    for (const RuleRef ref : prover_->program().rulesOf(probe_->ref.component)) {
        const Rule& source = prover_->program().rule(ref);
        if (source.kind != RuleKind::SameTick || source.head.name != fact.relation) continue;
        bool wanted = false;
        for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
            const auto* aggregate = source.head.arguments[column].as<Aggregate>();
            wanted = wanted || (aggregate && wantsAnotherMatch(atom.arguments[column], aggregate->kind));
        }
        if (!wanted) continue;
        const Group group{miss_.place, place().tick, fact, prover_->matchesOf(ref, fact.values, place())};
        if (group.matches.empty()) continue;
        if (const std::optional<Probe> another = probeForAnotherMatch(*prover_, ref, group))
            addLackingMatch(*prover_, *another, miss_.place, found);
    }
}

/// Whether one more match could bring the result nearer. A selected value needs a match of its own, and not any.
bool isShortOf(const WantedHead& wanted, const Rule& rule, const Fact& result) {
    for (std::size_t column = 0; column < wanted.size(); ++column) {
        const Term& argument = rule.head.arguments[column];
        const auto* aggregate = argument.as<Aggregate>();
        if (!aggregate || !wanted[column] || *wanted[column] == result.values[column]) continue;
        if (isCount(aggregate->kind) ? result.values[column] < *wanted[column] : !selectedTerm(argument)) return true;
    }
    return false;
}

ProofNode nodeOfGroup(const Prover& prover, const Probe& probe, const Question& question, const Group& group,
                      NodeTicks searched) {
    const Rule& rule = prover.program().rule(probe.ref);
    const Place place{group.place.node, group.tick};
    ProofNode node = prover.nodeAt(ProofKind::FailedRule, toString(rule), place.node, place.tick);
    node.rule = probe.ref;
    node.from = place;
    node.bindings = groupBindingsOf(rule, group.matches.front());
    node.reason = fmt::format("holds on {} at tick {}, but gives `{}`", prover.trace().nameOf(place.node), place.tick,
                              toString(group.result));
    const WantedHead& wanted = question.pattern.values;
    const bool isShort = !question.known.empty() || isShortOf(wanted, rule, group.result);
    node.unfold = [self = prover.shared_from_this(), probe, wanted, group, place, searched, isShort] {
        std::vector<ProofNode> found = self->membersOf(probe.ref, group.matches, place);
        for (const Probe& selection : probesForSelectedValues(probe, wanted))
            addLackingMatch(*self, selection, group.place, found);
        if (const std::optional<Probe> another =
                isShort ? probeForAnotherMatch(*self, probe.ref, group) : std::nullopt) {
            // What stopped a match at any tick says more than that it did not come in this one.
            const std::size_t before = found.size();
            addLackingMatch(*self, *another, searched, found);
            if (found.size() == before) addLackingMatch(*self, *another, group.place, found);
        }
        return found;
    };
    return node;
}

/// The terms of the head that the pattern's values stand for, if the rule gives this relation.
std::optional<std::vector<const Term*>> columnsFor(const language::FactPattern& pattern, const Rule& rule,
                                                   const CheckedProgram& program) {
    const Relation& head = program.relations[*rule.head.relation()];
    if (pattern.fits(head)) return headColumns(rule);
    if (!sealedAtom(rule) || !pattern.fits(program.relations[head.sealing->marker])) return std::nullopt;
    std::vector<const Term*> columns = argumentsOf(rule.head);
    std::erase_if(columns, [](const Term* term) { return term->as<Aggregate>(); });
    return columns;
}

void excludeKnown(const Question& question, const std::vector<const Term*>& columns, Probe& probe) {
    std::vector<Term> terms;
    std::vector<Value> rows(question.known.size(), {Tuple{}});
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (question.pattern.values[column] || columns[column]->as<Aggregate>() || hasWildcard(*columns[column]))
            continue;
        terms.push_back(*columns[column]);
        for (auto row = rows.begin(); const Fact& fact : question.known)
            std::get<Tuple>((row++)->data).items.push_back(fact.values[column]);
    }
    if (!terms.empty() && !rows.empty()) probe.exclude(std::move(terms), std::move(rows));
}

std::optional<Probe> probeFor(const Prover& prover, RuleRef ref, const Question& question) {
    const Rule& rule = prover.program().rule(ref);
    const std::optional<std::vector<const Term*>> columns = columnsFor(question.pattern, rule, prover.program());
    if (!columns) return std::nullopt;
    Probe probe{ref, engine::demanding(rule, *columns, question.pattern.values)};
    if (rule.destination && question.node) {
        const Value receiver{prover.trace().executable->deployment()[*question.node].address};
        probe.rule = engine::demanding(probe.rule, {&*rule.destination}, {receiver});
    }
    probe.onlyMarker = sealedAtom(rule) && rule.head.name != question.pattern.relation;
    excludeKnown(question, *columns, probe);
    return probe;
}

bool isComplete(const Miss& miss) {
    return !miss.failed;
}

std::vector<ProofNode> reportMisses(const Prover& prover, const Probe& probe, const Question& question,
                                    std::vector<Miss> misses, Mention mention) {
    const bool isSentAtAll =
        probe.rule.destination && std::erase_if(misses, [&](const Miss& miss) {
                                      return isComplete(miss) &&
                                             !prover.ruleFailedAt({miss.place.node, miss.place.ticks.last});
                                  }) > 0;
    if (isSentAtAll && question.known.empty()) return {};
    // A node that has given its part is not to blame while another has not.
    const auto gaveItsPart = [](const Miss& miss) { return miss.known && !miss.known->empty(); };
    if (isSentAtAll || !std::ranges::all_of(misses, gaveItsPart)) std::erase_if(misses, gaveItsPart);
    language::sortStably(misses, isNearer);
    const bool namesEach = !question.known.empty() && !misses.empty() && !gaveItsPart(misses.front());
    std::vector<ProofNode> found;
    for (std::size_t i = 0; i < misses.size() && (i == 0 || namesEach); ++i) {
        MissReport report(prover, probe, misses[i]);
        if (!namesEach && misses.size() > 1 && !isNearer(misses[0], misses[1])) report.lookBeyondNode();
        if (mention == Mention::Always || report.wasTried()) found.push_back(report.node("", !question.pattern.fact()));
    }
    return found;
}

}  // namespace

std::vector<ProofNode> whyRuleFails(const Prover& prover, RuleRef ref, const Question& question,
                                    const std::vector<NodeTicks>& searched, Mention mention) {
    const std::optional<Probe> probe = searched.empty() ? std::nullopt : probeFor(prover, ref, question);
    if (!probe) return {};
    if (!hasPlainAggregate(probe->rule))
        return reportMisses(prover, *probe, question, nearestMisses(prover, *probe, searched), mention);

    std::vector<Probe> needs = probesForSelectedValues(*probe, question.pattern.values);
    needs.push_back(*probe);
    std::vector<Miss> misses;
    for (const Probe& need : needs) {
        misses = nearestMisses(prover, need, searched);
        if (std::ranges::none_of(misses, isComplete)) return reportMisses(prover, need, question, misses, mention);
    }
    const std::optional<Group> group = nearestGroup(prover, *probe, question.pattern.values, searched);
    if (group && (!question.pattern.matches(group->result) || question.known.contains(group->result)))
        return {nodeOfGroup(prover, *probe, question, *group,
                            *std::ranges::find(searched, group->place.node, &NodeTicks::node))};
    return reportMisses(prover, *probe, question, misses, mention);
}

}  // namespace perdix::simulate
