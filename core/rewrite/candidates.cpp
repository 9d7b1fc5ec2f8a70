// Finds the useful steps from the shape of the dataflow, without trying all subsets of rules.
#include "core/rewrite/candidates.h"

#include <algorithm>

#include "core/language/graph.h"
#include "core/rewrite/cohash.h"
#include "core/rewrite/decoupling.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/split.h"

namespace perdix {
namespace {

using Rules = std::vector<RuleRef>;

/// Names a new component after the last thing that its rules send, or else derive.
std::string suggestName(const CheckedProgram& program, const Rules& rules) {
    const auto namer = std::ranges::max_element(rules, {}, [&](RuleRef ref) {
        return std::tuple(!program.rule(ref).generated(), program.rule(ref).kind == RuleKind::Message, ref.index);
    });
    Names taken = takenNames(program);
    return takeFreshName(camelCase(program.component(namer->component).name, program.rule(*namer).head.name), taken);
}

class Surveyor {
public:
    Surveyor(const Variant& variant, ComponentId component, Survey& survey)
        : variant_(variant),
          analyses_(variant.analyses()),
          program_(variant.folded()),
          component_(component),
          usage_(analyses_.usage(component)),
          rules_(program_.rulesOf(component)),
          survey_(survey),
          feeds_(rules_.size()) {
        for (const RuleRef ref : rules_) {
            if (program_.rule(ref).kind == RuleKind::Message) continue;
            for (const RuleRef reader : usage_[*program_.rule(ref).head.relation()].readers)
                feeds_[ref.index].push_back(reader.index);
        }
    }

    void run() {
        if (userRules(rules_).empty()) return;
        const std::size_t before = survey_.candidates.size();
        findMutualCuts();
        findFunctionalCuts();
        if (survey_.candidates.size() == before && firstRefusal_) survey_.refusals.push_back(std::move(*firstRefusal_));
        findSplits();
        findPartitioning();
    }

private:
    Rules userRules(Rules rules) const {
        std::erase_if(rules, [this](RuleRef ref) { return program_.rule(ref).generated(); });
        return rules;
    }

    /// The admitted rules, in groups that are connected through what they derive and read, and through `links`.
    std::vector<Rules> connectedGroups(const std::vector<bool>& admitted, Adjacency links) const {
        for (std::size_t from = 0; from < feeds_.size(); ++from) {
            for (const std::size_t to : feeds_[from]) {
                if (!admitted[from] || !admitted[to]) continue;
                links[from].push_back(to);
                links[to].push_back(from);
            }
        }
        std::vector<Rules> groups;
        for (std::vector<std::size_t>& members : stronglyConnected(links)) {
            if (!admitted[members.front()]) continue;
            std::ranges::sort(members);
            Rules& group = groups.emplace_back();
            for (const std::size_t index : members) group.push_back(rules_[index]);
        }
        std::ranges::sort(groups);
        return groups;
    }

    /// Moving all rules only adds a hop, and moving rules whose results go nowhere takes no useful work along.
    bool isUseful(const Rules& chosen) const {
        const auto hasEffect = [this](RuleRef ref) {
            const Rule& rule = program_.rule(ref);
            return rule.kind == RuleKind::Message || usage_[*rule.head.relation()].logged;
        };
        const auto fansOut = [this](RuleRef ref) { return broadcasts(program_, program_.rule(ref)); };
        const bool leavesWork = userRules(chosen).size() < userRules(rules_).size();
        // The exception is a broadcast behind a client's input: the relay that stays sends one message instead of many.
        return !userRules(chosen).empty() && std::ranges::any_of(chosen, hasEffect) &&
               (leavesWork || (!program_.clientInputs(component_).empty() && std::ranges::any_of(chosen, fansOut)));
    }

    bool offer(RewriteKind kind, const Rules& chosen) {
        if (!isUseful(chosen) || offered_.contains(userRules(chosen))) return false;
        DecoupleStep step = decoupleStepFor(variant_, chosen);
        step.kind = kind;
        Candidate candidate{step, judgeDecoupling(kind, Cut(analyses_, component_, chosen)), {}};
        if (!candidate.judgement.holds()) {
            if (!firstRefusal_) firstRefusal_ = std::move(candidate);
            return false;
        }
        offered_.insert(userRules(chosen));
        survey_.candidates.push_back(std::move(candidate));
        return true;
    }

    void findMutualCuts() {
        Adjacency links(rules_.size());
        for (const RelationId id : program_.relations.ids()) {
            Rules readers = usage_[id].readers;
            if (const std::optional<RelationId> sealed = program_.relations[id].marks) {
                readers.insert(readers.end(), usage_[*sealed].readers.begin(), usage_[*sealed].readers.end());
            }
            for (const RuleRef reader : readers) {
                links[reader.index].push_back(readers.front().index);
                links[readers.front().index].push_back(reader.index);
            }
        }
        for (const Rules& group : connectedGroups(std::vector(rules_.size(), true), std::move(links)))
            offer(RewriteKind::Mutual, group);
    }

    /// A rule can move only with all that read it, so the functional cuts are the linear tails of the dataflow.
    void findFunctionalCuts() {
        Adjacency fedBy(rules_.size());
        std::vector<std::size_t> nonlinear;
        for (const RuleRef ref : rules_) {
            for (const std::size_t reader : feeds_[ref.index]) fedBy[reader].push_back(ref.index);
            if (!isLinear(program_, program_.rule(ref))) nonlinear.push_back(ref.index);
        }
        std::vector<bool> movable = reachable(fedBy, nonlinear);
        movable.flip();
        for (const Rules& tail : connectedGroups(movable, Adjacency(rules_.size()))) {
            offer(RewriteKind::Functional, tail);
            for (const RuleRef ref : tail) {
                if (program_.rule(ref).kind == RuleKind::Message) offer(RewriteKind::Functional, siblingsIn(tail, ref));
            }
        }
        // With nothing to offer, show what stands in the way of the most natural cut.
        for (auto ref = rules_.rbegin(); ref != rules_.rend() && !firstRefusal_; ++ref) {
            if (program_.rule(*ref).kind == RuleKind::Message && !movable[ref->index])
                offer(RewriteKind::Functional, {*ref});
        }
    }

    /// The message rules among these that send the same relation as `rule`.
    Rules siblingsIn(Rules rules, RuleRef rule) const {
        std::erase_if(rules, [&](RuleRef ref) {
            return program_.rule(ref).kind != RuleKind::Message ||
                   program_.rule(ref).head.name != program_.rule(rule).head.name;
        });
        return userRules(std::move(rules));
    }

    /// A split pays only where a join holds a broadcast back from moving.
    void findSplits() {
        // A partitioned component may have no key for the join's result.
        if (program_.component(component_).partitions > 1) return;
        Names done;
        for (const RuleRef ref : userRules(rules_)) {
            const Rule& rule = program_.rule(ref);
            if (isLinear(program_, rule) || !broadcasts(program_, rule) || done.contains(rule.head.name)) continue;
            Rules chosen = siblingsIn(rules_, ref);
            if (ruleNamesOf(program_, chosen).front().ordinal || !judgeSplit(analyses_, chosen).holds()) {
                chosen = {ref};
            } else {
                done.insert(rule.head.name);
            }
            Names taken = takenNames(program_);
            const SplitStep step{{program_.component(component_).name, {}},
                                 ruleNamesOf(program_, chosen).front(),
                                 {takeFreshName(rule.head.name + "Ready", taken), {}}};
            survey_.candidates.push_back({step, judgeSplit(analyses_, chosen), {}});
        }
    }

    void findPartitioning() {
        if (program_.component(component_).keys) return;
        PartitionStep step{
            {program_.component(component_).name, {}}, defaultPartitionCount, RewriteKind::Cohash, std::nullopt};
        Candidate candidate{step, judgeCohash(analyses_, component_, {}), {}};
        if (!candidate.judgement.holds()) return survey_.refusals.push_back(std::move(candidate));
        const std::vector<Key>& keys = candidate.judgement.keys;
        const auto routed = std::ranges::find_if(keys, [this](const Key& key) {
            return usage_[key.relation].received() && !usage_[key.relation].readers.empty();
        });
        if (routed == keys.end()) return;
        std::get<PartitionStep>(candidate.step).key = keyNameOf(program_, *routed);
        const KeySearch search(analyses_, component_, findKeyConstraints(analyses_, component_));
        for (const std::size_t column : search.rankedColumns(routed->relation)) {
            if (column == routed->column || !search.solve({{routed->relation, column}})) continue;
            candidate.otherKeys.push_back(keyNameOf(program_, {routed->relation, column}));
        }
        survey_.candidates.push_back(std::move(candidate));
    }

    const Variant& variant_;
    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    const ComponentUsage& usage_;
    Rules rules_;
    Survey& survey_;
    /// From each rule to those that read its head.
    Adjacency feeds_;
    std::set<Rules> offered_;
    std::optional<Candidate> firstRefusal_;
};

}  // namespace

Survey survey(const Variant& variant) {
    Survey result;
    for (const ComponentId id : variant.folded().syntax.components.ids()) Surveyor(variant, id, result).run();
    return result;
}

DecoupleStep decoupleStepFor(const Variant& variant, const std::vector<RuleRef>& rules) {
    const CheckedProgram& program = variant.folded();
    if (rules.empty()) return {};
    return {{program.component(rules.front().component).name, {}},
            {suggestName(program, rules), {}},
            std::nullopt,
            ruleNamesOf(program, rules)};
}

}  // namespace perdix
