#include "core/simulate/lockstep/rounds.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/engine/rule_failure.h"
#include "core/language/graph.h"

namespace perdix::simulate::lockstep {
namespace {

bool isNegation(const Literal& literal) {
    const auto* atom = std::get_if<Atom>(&literal);
    return atom && atom->negated;
}

/// Whether a fact that fits the atom's pattern also fits what a pattern cannot say, as in `!p(Y, Y)`.
bool fitsAtom(const Atom& atom, const language::FactPattern& pattern, const Fact& fact,
              const language::Bindings& bindings) {
    std::optional<language::Bindings> own;
    for (std::size_t column = 0; column < fact.values.size(); ++column) {
        if (pattern.values[column] || atom.arguments[column].as<Wildcard>()) continue;
        if (!own) own = bindings;
        if (!language::unify(atom.arguments[column], fact.values[column], *own)) return false;
    }
    return true;
}

/// For an atom through which the rule's head depends on itself.
void requireMonotonic(const Rule& rule, const Atom& atom, Time time) {
    if (!atom.negated && !findAggregate(rule)) return;
    throw Failure(atom.range,
                  fmt::format("at time {}, `{}` depends on itself through this {}, so it has no one meaning", time,
                              rule.head.name, atom.negated ? "negation" : "aggregate"));
}

}  // namespace

Rounds::Rounds(language::LockstepProgramPtr program, Time end)
    : program_(std::move(program)),
      end_(end),
      executable_(std::make_shared<const Executable>(program_->lowered, CompileOptions{})),
      querier_(executable_),
      nodes_(program_->syntax.nodes.begin(), program_->syntax.nodes.end()) {
    for (const Rule& rule : program_->rules) {
        clausesByHead_[rule.head.name].push_back(wildcards_.size());
        wildcards_.push_back(negationWildcards(rule));
    }
    findStages();
}

Time Rounds::headTimeOf(const Firing& firing) const {
    return firing.time + (ruleOf(firing).kind == RuleKind::SameTick ? 0 : 1);
}

std::vector<Firing> Rounds::firingsFor(const std::string& relation, Time time) const {
    std::vector<Firing> firings;
    const auto clauses = clausesByHead_.find(relation);
    if (clauses == clausesByHead_.end()) return firings;
    for (const std::size_t clause : clauses->second) {
        const Firing firing{clause, time - headTimeOf({clause, 0})};
        if (firing.time >= 1 && program_->syntax.clauses[clause].tick.value_or(time) == time) firings.push_back(firing);
    }
    return firings;
}

Rounds::Read Rounds::readOf(const Firing& firing, std::size_t position) const {
    const language::Clause& clause = program_->syntax.clauses[firing.clause];
    const auto past = clause.pastAtoms.find(position);
    // Nothing holds after the end, and nothing at 0 either.
    const Time time = past == clause.pastAtoms.end() ? firing.time
                      : past->second > end_          ? 0
                                                     : static_cast<Time>(past->second);
    return {std::get<Atom>(clause.rule.body[position]).name, time};
}

void Rounds::findStages() {
    // A vertex is a relation at a time.
    std::map<std::pair<Time, std::string_view>, std::size_t> vertices;
    std::vector<std::vector<Firing>> firingsOf;
    for (Time time = 1; time <= end_; ++time) {
        limitMemory();
        for (const auto& [relation, clauses] : clausesByHead_) {
            vertices[{time, relation}] = firingsOf.size();
            firingsOf.push_back(firingsFor(relation, time));
        }
    }
    const auto forEachRead = [&](const Firing& firing, const auto& visit) {
        const std::vector<Literal>& body = ruleOf(firing).body;
        for (std::size_t position = 0; position < body.size(); ++position) {
            if (!std::holds_alternative<Atom>(body[position])) continue;
            const Read read = readOf(firing, position);
            if (const auto found = vertices.find({read.time, read.relation}); found != vertices.end())
                visit(std::get<Atom>(body[position]), found->second);
        }
    };
    language::Adjacency reads(firingsOf.size());
    for (std::size_t vertex = 0; vertex < reads.size(); ++vertex) {
        for (const Firing& firing : firingsOf[vertex])
            forEachRead(firing, [&](const Atom& /*atom*/, std::size_t read) { reads[vertex].push_back(read); });
    }
    for (std::vector<std::size_t>& members : language::stronglyConnected(reads)) {
        std::ranges::sort(members);
        Stage stage;
        for (const std::size_t vertex : members)
            std::ranges::copy(firingsOf[vertex], std::back_inserter(stage.firings));
        for (const Firing& firing : stage.firings) {
            forEachRead(firing, [&](const Atom& atom, std::size_t read) {
                if (!std::ranges::binary_search(members, read)) return;
                stage.isRecursive = true;
                requireMonotonic(ruleOf(firing), atom, headTimeOf(firing));
            });
        }
        if (!stage.firings.empty()) stages_.push_back(std::move(stage));
    }
}

std::optional<Link> Rounds::linkOf(const Conclusion& conclusion) const {
    if (!conclusion.sender) return std::nullopt;
    const auto* from = std::get_if<std::string>(&conclusion.sender->data);
    const auto* to = std::get_if<std::string>(&conclusion.head.fact.values.front().data);
    if (!from || !to || !nodes_.contains(*from) || !nodes_.contains(*to)) return std::nullopt;
    return Link{conclusion.head.time - 1, *from, *to};
}

std::vector<Fact> Rounds::crashFacts(const std::string& node, Time time) const {
    std::vector<Fact> facts;
    facts.reserve(nodes_.size());
    for (const std::string& observer : nodes_)
        facts.push_back({std::string(language::crashName), {Value{observer}, Value{node}, Value{time}}});
    return facts;
}

engine::Situation Rounds::situationOf(const Firing& firing, const History& history) const {
    engine::Interruption::poll();
    const auto factsLike = [this, firing, &history](language::FactPattern pattern) {
        const std::vector<Literal>& body = ruleOf(firing).body;
        const auto reader = std::ranges::find_if(body, [&](const Literal& literal) {
            return std::holds_alternative<Atom>(literal) && std::get<Atom>(literal).name == pattern.relation;
        });
        const Read read = readOf(firing, static_cast<std::size_t>(reader - body.begin()));
        const std::string lowered = std::exchange(pattern.relation, read.relation);
        std::vector<Fact> facts = engine::sourceOf(history[read.time])(pattern);
        for (Fact& fact : facts) fact.relation = lowered;
        return facts;
    };
    return {executable_->deployment().instancesOf({}).front(), 0, factsLike};
}

Conclusion Rounds::conclusionOf(const Firing& firing, std::vector<Value> values) const {
    Conclusion conclusion;
    if (ruleOf(firing).destination) {
        conclusion.sender = std::move(values.back());
        values.pop_back();
    }
    conclusion.head = {headTimeOf(firing), {ruleOf(firing).head.name, std::move(values)}};
    return conclusion;
}

std::vector<Conclusion> Rounds::conclusions(const Firing& firing, const History& history) const {
    std::vector<Conclusion> all;
    for (std::vector<Value>& values : querier_.conclusions(ruleOf(firing), situationOf(firing, history)))
        all.push_back(conclusionOf(firing, std::move(values)));
    return all;
}

std::vector<Instance> Rounds::match(const Firing& firing, const Rule& rule, const Literals& literals,
                                    const History& history) const {
    std::vector<Instance> all;
    for (engine::Match& found : querier_.matches(rule, literals, situationOf(firing, history))) {
        Instance& instance = all.emplace_back(Instance{std::move(found.bindings)});
        for (std::size_t index = 0; index < literals.size(); ++index) {
            if (!found.facts[index]) continue;
            const Read read = readOf(firing, static_cast<std::size_t>(literals[index] - rule.body.data()));
            instance.premises.push_back({read.time, {read.relation, std::move(found.facts[index]->values)}});
        }
    }
    return all;
}

std::vector<Instance> Rounds::instances(const Firing& firing, const History& history, const Fact* head) const {
    std::optional<Rule> narrowed;
    if (head)
        narrowed = engine::demanding(ruleOf(firing), argumentsOf(ruleOf(firing).head),
                                     {head->values.begin(), head->values.end()});
    const Rule& rule = narrowed ? *narrowed : ruleOf(firing);
    Literals literals = literalsOf(rule.body);
    std::erase_if(literals, [](const Literal* literal) { return isNegation(*literal); });
    return match(firing, rule, literals, history);
}

std::vector<Instance> Rounds::failingInstances(const Firing& firing, const History& history) const {
    const Rule& rule = ruleOf(firing);
    if (!hasArithmetic(rule)) return {};
    Rule positive = rule;
    std::erase_if(positive.body, isNegation);
    const auto fails = [&](const Rule& probe) {
        try {
            querier_.conclusions(probe, situationOf(firing, history));
            return false;
        } catch (const LimitFailure&) {
            throw;
        } catch (const RuleFailure&) {
            return true;
        }
    };
    if (!fails(positive)) return {};
    Literals plain = literalsOf(rule.body);
    std::erase_if(plain, [](const Literal* literal) { return isNegation(*literal) || hasArithmetic(*literal); });
    std::vector<Instance> failing = match(firing, rule, selfContained(rule, std::move(plain)), history);
    std::erase_if(failing, [&](const Instance& one) { return !fails(engine::demanding(positive, one.bindings)); });
    return failing;
}

std::vector<TimedFact> Rounds::blockers(const Firing& firing, const Instance& instance, const History& history) const {
    const std::vector<Literal>& body = ruleOf(firing).body;
    std::vector<TimedFact> all;
    for (std::size_t position = 0; position < body.size(); ++position) {
        if (!isNegation(body[position])) continue;
        const Atom& atom = std::get<Atom>(body[position]);
        // In a failing instance, the calculation may be what would have bound a variable.
        const bool isDecided = std::ranges::all_of(variablesOf(atom), [&](const std::string& name) {
            return instance.bindings.contains(name) || wildcards_[firing.clause].contains(name);
        });
        if (!isDecided) continue;
        const Read read = readOf(firing, position);
        language::FactPattern pattern = engine::patternOf(atom, instance.bindings);
        pattern.relation = read.relation;
        for (Fact& fact : engine::sourceOf(history[read.time])(pattern)) {
            if (fitsAtom(atom, pattern, fact, instance.bindings)) all.push_back({read.time, std::move(fact)});
        }
    }
    return all;
}

void Rounds::limitMemory() const {
    const Limits& limits = program_->lowered->limits;
    if (limits.isMemoryExceeded()) throw LimitFailure("unrolling the rounds " + limits.memoryComplaint());
}

void Rounds::limitPasses(const Stage& stage, int passes) const {
    constexpr int mostPasses = 1000;
    if (passes < mostPasses) return;
    const auto culprit =
        std::ranges::max_element(stage.firings, {}, [&](const Firing& one) { return hasArithmetic(ruleOf(one)); });
    throw LimitFailure(ruleOf(*culprit).range,
                       fmt::format("the recursion of `{}` at time {} has not ended after {} passes",
                                   ruleOf(*culprit).head.name, culprit->time, mostPasses));
}

}  // namespace perdix::simulate::lockstep
