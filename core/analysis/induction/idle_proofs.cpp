#include "core/analysis/induction/idle_proofs.h"

#include <algorithm>

namespace perdix::analysis {
namespace {

/// So many rules are followed back from a relation, which bounds the recursion.
constexpr std::size_t deepestLemma = 40;

}  // namespace

/// A rule that has fired without input does so again unless something uses its matches up. And facts that only inputs
/// carry forward are gone a tick later.
bool IdleProofs::isHopeless(const NonQuiescentRule& objection) const {
    const Rule& rule = program_.rule(objection.rule);
    if (objection.kind == IdleEffect::Sends) return !shape_.mayUseUp(rule);
    return std::ranges::all_of(shape_.deriversOf(*rule.head.relation()), [this](RuleRef ref) {
        return program_.rule(ref).kind != RuleKind::NextTick || shape_.isSilent(program_.rule(ref));
    });
}

std::vector<NonQuiescentRule> IdleProofs::nonQuiescentRules(Asking asking) const {
    const std::vector<NonQuiescentRule> byShape = shape_.nonQuiescentRules();
    bool hasFailed = std::ranges::any_of(byShape, [this](const NonQuiescentRule& one) { return isHopeless(one); });
    std::map<RelationId, bool> unchanged;
    std::vector<NonQuiescentRule> found;
    for (const NonQuiescentRule& objection : byShape) {
        const Rule& rule = program_.rule(objection.rule);
        const RelationId head = *rule.head.relation();
        const bool sends = objection.kind == IdleEffect::Sends;
        if (!isHopeless(objection)) {
            if (hasFailed && asking == Asking::UntilOneFails && (sends || !unchanged.contains(head))) continue;
            if (!sends && !unchanged.contains(head)) unchanged[head] = isUnchanged(head);
            if (sends ? isSilentAfterAnyTick(rule) : unchanged[head]) continue;
        }
        hasFailed = true;
        found.push_back(objection);
    }
    return found;
}

bool IdleProofs::needsInput(const Rule& rule) const {
    return shape_.triggerOf(rule) || (shape_.mayUseUp(rule) && isSilentAfterAnyTick(rule) && isSilentAtStart(rule));
}

bool IdleProofs::isOnlyDerived(RelationId relation) const {
    const auto isCarrier = [this](RuleRef ref) { return program_.rule(ref).kind == RuleKind::NextTick; };
    return !shape_.environment().state.contains(relation) && !shape_.environment().changing.contains(relation) &&
           std::ranges::none_of(shape_.deriversOf(relation), isCarrier);
}

bool IdleProofs::needsInput(RelationId relation) const {
    const auto needsOne = [this](RuleRef ref) { return needsInput(program_.rule(ref)); };
    return shape_.needsInput(relation) ||
           (isOnlyDerived(relation) && std::ranges::all_of(shape_.deriversOf(relation), needsOne));
}

/// A relation like `full`, which clears carried facts, is the lemma that most other proofs need. Without it the solver
/// would have to find that argument again within a larger question. Of other relations it is not asked.
bool IdleProofs::isKnownEmpty(RelationId relation, std::size_t depth) const {
    if (shape_.needsInputLater(relation)) return true;
    if (!isOnlyDerived(relation) || depth == deepestLemma) return false;
    const auto [known, isNew] = empty_.try_emplace(relation, false);
    if (!isNew) return known->second;
    const auto isEmpty = [&](const Atom* atom) { return isKnownEmpty(*atom->relation(), depth + 1); };
    return known->second = std::ranges::all_of(shape_.deriversOf(relation), [&](RuleRef ref) {
               const Rule& rule = program_.rule(ref);
               if (shape_.isSilent(rule) || std::ranges::any_of(requiredAtoms(program_, rule), isEmpty)) return true;
               return shape_.clearsFacts(relation) && shape_.mayUseUp(rule) && isSilentAfterAnyTick(rule);
           });
}

TickId IdleProofs::addIdleTick(SymbolicTicks& run, TickId previous) const {
    return run.add(
        {.previous = previous, .isIdle = true, .isEmpty = [this](RelationId id) { return isKnownEmpty(id, 0); }});
}

bool IdleProofs::isSilentAtStart(const Rule& rule) const {
    SymbolicTicks run(shape_);
    return run.neverFires(rule, run.add({}));
}

bool IdleProofs::isSilentAfterAnyTick(const Rule& rule) const {
    SymbolicTicks run(shape_);
    const TickId any = run.add({.isArbitrary = true});
    return run.neverFires(rule, addIdleTick(run, any));
}

bool IdleProofs::isUnchanged(RelationId relation) const {
    SymbolicTicks run(shape_);
    const TickId any = run.add({.isArbitrary = true});
    return run.carriesAlike(relation, any, addIdleTick(run, any));
}

bool IdleProofs::isSilentWithout(const std::set<RelationId>& missing, const Rule& rule) const {
    SymbolicTicks first(shape_);
    SymbolicTicks later(shape_);
    return first.neverFires(rule, first.add({.missing = missing})) &&
           later.neverFires(rule, later.add({.previous = later.add({.missing = missing}), .missing = missing}));
}

bool IdleProofs::firesAsAtStart(const std::set<RelationId>& missing, const Rule& rule) const {
    SymbolicTicks run(shape_);
    const TickId start = run.add({});
    return run.firesAlike(rule, start, run.add({.previous = run.add({.missing = missing})}));
}

bool IdleProofs::carriesAsAtStart(const std::set<RelationId>& missing, RelationId relation) const {
    SymbolicTicks run(shape_);
    const TickId start = run.add({});
    return run.carriesAlike(relation, start, run.add({.previous = run.add({.missing = missing})}));
}

}  // namespace perdix::analysis
