// Finds the useful steps from the shape of the dataflow, without trying all subsets of rules.
#include "core/rewrite/candidates.h"

#include <algorithm>

#include "core/language/revision.h"
#include "core/rewrite/account/account.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/cuts.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/partition/partitioning.h"
#include "core/rewrite/split.h"
#include "core/rewrite/suggestions.h"

namespace perdix {
namespace {

/// For each component. Judging a cut takes time in proportion to the component, so all cuts of a large one would not
/// do.
constexpr std::size_t mostCutsOfAKind = 24;

class Surveyor {
public:
    Surveyor(const Variant& variant, ComponentId component, Survey& survey, const std::stop_token& stop)
        : variant_(variant),
          analyses_(variant.analyses()),
          program_(variant.folded()),
          component_(component),
          usage_(analyses_.usage(component)),
          rules_(program_.rulesOf(component)),
          survey_(survey),
          stop_(stop) {}

    void run() {
        if (userRules(rules_).empty()) return;
        const std::pair before(survey_.candidates.size(), survey_.refusals.size());
        for (const auto find : {&Surveyor::findCuts, &Surveyor::findSplits, &Surveyor::findPartitioning}) {
            if (!stop_.stop_requested()) (this->*find)();
        }
        for (const auto found : {std::span(survey_.candidates).subspan(before.first),
                                 std::span(survey_.refusals).subspan(before.second)}) {
            for (Candidate& candidate : found) rewrite::giveAccount(analyses_, candidate.judgement);
        }
    }

private:
    rewrite::Rules userRules(rewrite::Rules rules) const {
        std::erase_if(rules, [this](RuleRef ref) { return language::isGenerated(program_, ref); });
        return rules;
    }

    /// Moving all rules only adds a hop, and moving rules whose results go nowhere takes no useful work along.
    bool isUseful(RewriteKind kind, const rewrite::Rules& chosen) const {
        const auto hasEffect = [this](RuleRef ref) {
            const Rule& rule = program_.rule(ref);
            return rule.kind == RuleKind::Message || usage_[*rule.head.relation()].logged;
        };
        const auto fansOut = [this](RuleRef ref) { return rewrite::broadcasts(program_, program_.rule(ref)); };
        const auto takesOneFact = [this](RuleRef ref) { return isLinear(program_, program_.rule(ref)); };
        // A rule that no input reaches, and that only a property reads, is no work.
        const auto isWorkLeft = [&](RuleRef ref) {
            const auto isUse = [this](RuleRef reader) { return !isPersistence(program_.rule(reader)); };
            const Rule& rule = program_.rule(ref);
            return !language::isGenerated(program_, ref) && !std::ranges::binary_search(chosen, ref) &&
                   (hasEffect(ref) || !analyses_.lifetimes(component_).of(rule).inputs.empty() ||
                    std::ranges::any_of(usage_[*rule.head.relation()].readers, isUse));
        };
        // The exception is a mere broadcast of a client's input: the relay that stays sends one message instead of
        // many.
        const bool onlyBroadcasts = !program_.clientInputs(component_).empty() &&
                                    std::ranges::any_of(chosen, fansOut) && std::ranges::all_of(chosen, takesOneFact);
        const bool flowsBack = kind == RewriteKind::Asymmetric && !chosen.empty();
        return (flowsBack || std::ranges::any_of(chosen, hasEffect)) &&
               (onlyBroadcasts || std::ranges::any_of(rules_, isWorkLeft));
    }

    Candidate judged(Step step) const {
        Judgement judgement = std::move(rewrite::judgeTersely(variant_, step).value.value().front());
        return {std::move(step), std::move(judgement), {}};
    }

    Candidate judged(RewriteKind kind, const rewrite::Rules& chosen) const {
        DecoupleStep step = decoupleStepFor(variant_, chosen);
        step.kind = kind;
        return judged(std::move(step));
    }

    /// Each set of rules is offered with the first kind that holds for it, which has the cheapest mechanism.
    void findCuts() {
        const rewrite::CutFinder finder(analyses_, component_);
        std::set<rewrite::Rules> offered;
        std::optional<Candidate> firstRefusal;
        for (const RewriteKind kind : decouplingKinds) {
            std::set<rewrite::Rules> tried = offered;
            for (const rewrite::Rules& cut : finder.cutsFor(kind)) {
                if (stop_.stop_requested()) return;
                const rewrite::Rules chosen = userRules(cut);
                if (tried.size() >= offered.size() + mostCutsOfAKind || !isUseful(kind, chosen) ||
                    !tried.insert(chosen).second)
                    continue;
                Candidate candidate = judged(kind, chosen);
                if (candidate.judgement.holds()) {
                    survey_.candidates.push_back(std::move(candidate));
                } else if (!firstRefusal) {
                    firstRefusal = std::move(candidate);
                }
            }
            for (const Candidate& candidate : survey_.candidates) {
                if (candidate.judgement.component == component_) offered.insert(userRules(candidate.judgement.rules));
            }
        }
        if (offered.empty() && firstRefusal) survey_.refusals.push_back(std::move(*firstRefusal));
    }

    /// The message rules that send the same relation as `rule`.
    rewrite::Rules siblingsOf(RuleRef rule) const {
        rewrite::Rules rules = userRules(rules_);
        std::erase_if(rules, [&](RuleRef ref) {
            return program_.rule(ref).kind != RuleKind::Message ||
                   program_.rule(ref).head.name != program_.rule(rule).head.name;
        });
        return rules;
    }

    /// A split pays only where a join holds a broadcast back from moving.
    void findSplits() {
        // A partitioned component may have no key for the join's result.
        if (program_.component(component_).partitions > 1) return;
        Names done;
        for (const RuleRef ref : userRules(rules_)) {
            const Rule& rule = program_.rule(ref);
            if (isLinear(program_, rule) || !rewrite::broadcasts(program_, rule) || done.contains(rule.head.name))
                continue;
            rewrite::Rules chosen = siblingsOf(ref);
            if (rewrite::ruleNamesOf(program_, chosen).front().ordinal ||
                !rewrite::judgeSplit(analyses_, chosen).holds()) {
                chosen = {ref};
            } else {
                done.insert(rule.head.name);
            }
            Names taken = language::takenNames(program_);
            const SplitStep step{{program_.component(component_).name, {}},
                                 rewrite::ruleNamesOf(program_, chosen).front(),
                                 {takeFreshName(rule.head.name + "Ready", taken), {}}};
            if (Candidate candidate = judged(step); candidate.judgement.holds())
                survey_.candidates.push_back(std::move(candidate));
        }
    }

    void findPartitioning() {
        if (language::partitioningOf(program_, component_)) return;
        std::vector<Candidate> refusals;
        for (const RewriteKind kind : partitioningKinds) {
            Candidate candidate = judged(
                PartitionStep{{program_.component(component_).name, {}}, defaultPartitionCount, kind, std::nullopt});
            if (candidate.judgement.holds()) return offerPartitioning(std::move(candidate));
            refusals.push_back(std::move(candidate));
        }
        survey_.refusals.push_back(rewrite::nearestOf(refusals, &Candidate::judgement));
    }

    /// The columns that could be the key, the judged one first.
    std::vector<std::size_t> possibleKeys(const Judgement& judgement, const Key& routed) const {
        const analysis::KeySearch search(
            analyses_, {component_, judgement.kind != RewriteKind::Cohash,
                        judgement.kind == RewriteKind::Partial ? std::optional(judgement.replicated) : std::nullopt});
        std::vector<std::size_t> columns{routed.column};
        for (const std::size_t column : search.rankedColumns(routed.relation)) {
            if (column != routed.column && search.obstacles().empty() && search.solve({{routed.relation, column}}))
                columns.push_back(column);
        }
        return columns;
    }

    void offerPartitioning(Candidate candidate) {
        const std::vector<Key>& keys = candidate.judgement.keys;
        const auto routed = std::ranges::find_if(keys, [this](const Key& key) {
            return usage_[key.relation].received() && !usage_[key.relation].readers.empty();
        });
        if (routed == keys.end()) return;
        if (rewrite::canBeNamed(*routed, analyses_, component_)) chooseKey(Key(*routed), candidate);
        survey_.candidates.push_back(std::move(candidate));
    }

    /// Only the offer prefers a sequence number. A step that names no key keeps the one that saved schedules rely on.
    void chooseKey(const Key& routed, Candidate& candidate) const {
        std::vector<std::size_t> columns = possibleKeys(candidate.judgement, routed);
        auto step = std::get<PartitionStep>(candidate.step);
        const auto numbered = std::ranges::find_first_of(
            columns,
            columns.size() > 1 ? rewrite::sequenceNumbersOf(analyses_, routed.relation) : std::set<std::size_t>());
        if (numbered != columns.end() && numbered != columns.begin()) {
            step.key = rewrite::keyNameOf(program_, {routed.relation, *numbered});
            if (Candidate better = judged(step); better.judgement.holds()) {
                candidate = std::move(better);
                std::rotate(columns.begin(), numbered, numbered + 1);
            }
        }
        step.key = rewrite::keyNameOf(program_, {routed.relation, columns.front()});
        candidate.step = step;
        for (const std::size_t column : std::span(columns).subspan(1))
            candidate.otherKeys.push_back(rewrite::keyNameOf(program_, {routed.relation, column}));
    }

    const Variant& variant_;
    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    const ComponentUsage& usage_;
    rewrite::Rules rules_;
    Survey& survey_;
    const std::stop_token& stop_;
};

}  // namespace

Survey survey(const Variant& variant, const std::stop_token& stop) {
    Survey result;
    for (const ComponentId id : variant.folded().syntax.components.ids()) Surveyor(variant, id, result, stop).run();
    return result;
}

Survey survey(const Variant& variant, ComponentId component, const std::stop_token& stop) {
    Survey result;
    Surveyor(variant, component, result, stop).run();
    return result;
}

DecoupleStep decoupleStepFor(const Variant& variant, const std::vector<RuleRef>& rules) {
    const CheckedProgram& program = variant.folded();
    if (rules.empty()) return {};
    return {{program.component(rules.front().component).name, {}},
            {rewrite::suggestName(variant.analyses(), rules), {}},
            std::nullopt,
            rewrite::ruleNamesOf(program, rules)};
}

}  // namespace perdix
