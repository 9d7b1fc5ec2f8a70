#include "core/rewrite/apply.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "core/language/limits.h"
#include "core/language/overloaded.h"
#include "core/language/parameters.h"
#include "core/language/parse/lexer.h"
#include "core/rewrite/account/account.h"
#include "core/rewrite/build.h"
#include "core/rewrite/cautions.h"
#include "core/rewrite/decouple/decoupling.h"
#include "core/rewrite/faults/domain.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/partition/partitioning.h"
#include "core/rewrite/remedies.h"
#include "core/rewrite/split.h"

namespace perdix {
namespace {

/// One kind of rewrite that a step may mean.
struct Attempt {
    /// The step, naming this kind.
    Step step;
    Judgement judgement;
    std::function<language::Revision()> apply;
    /// The result, if judging had to make it.
    std::optional<rewrite::Renewal> renewal;
};

/// Judges when it is called.
using AttemptMaker = std::function<Attempt()>;
using Makers = std::vector<AttemptMaker>;

enum class Search : std::uint8_t { AllKinds, UntilOneHolds };
/// A variant that only leads to the next step is not expanded.
enum class Use : std::uint8_t { Result, NextStep };

/// Looks up a step's names, and lists the kinds that it may mean.
class AttemptFinder {
public:
    AttemptFinder(const Analyses& analyses, ComponentId component, Diagnostics& errors)
        : analyses_(analyses), program_(analyses.program()), component_(component), errors_(errors) {}

    Makers operator()(const SplitStep& step) const {
        const std::vector<RuleRef> rules = rewrite::findRules(program_, component_, step.rule, errors_);
        const auto isVisible = [&](const Relation& relation) {
            const bool wasAskedFor = relation.owner && program_.provenance &&
                                     program_.provenance->of(relation.uid).askedName == step.name.text;
            return (relation.name == step.name.text || wasAskedFor) &&
                   relation.owner.value_or(component_) == component_;
        };
        checkNewName(step.name, isBuiltInName(step.name.text) || std::ranges::any_of(program_.relations, isVisible));
        if (!errors_.empty()) return {};
        return {[&analyses = analyses_, rules, step] {
            return Attempt{step, rewrite::judgeSplit(analyses, rules),
                           [&analyses, rules, step] { return rewrite::split(analyses, rules, step.name.text); }};
        }};
    }

    Makers operator()(DecoupleStep step) const {
        std::vector<RuleRef> rules;
        for (const RuleName& name : step.rules)
            std::ranges::copy(rewrite::findRules(program_, component_, name, errors_), std::back_inserter(rules));
        if (step.rules.empty()) addError(errors_, step.into.range, "the step names no rule to move");
        const auto isMarker = [&](const Relation& relation) {
            return relation.marks && relation.name == step.into.text;
        };
        checkNewName(step.into, program_.syntax.findComponent(step.into.text) ||
                                    isReservedComponentName(step.into.text) ||
                                    std::ranges::any_of(program_.relations, isMarker));
        if (!errors_.empty()) return {};
        const rewrite::Cut cut(analyses_, component_, rules);
        Makers makers;
        for (const RewriteKind kind : kindsToTry(step.kind, decouplingKinds)) {
            step.kind = kind;
            makers.emplace_back([cut, step] {
                const Judgement judgement = rewrite::judgeDecoupling(*step.kind, cut);
                return Attempt{step, judgement,
                               [cut, step, judgement] { return rewrite::decouple(cut, step.into.text, judgement); }};
            });
        }
        return makers;
    }

    Makers operator()(PartitionStep step) const {
        analysis::Pins pins;
        if (const std::optional<Key> key =
                step.key ? rewrite::findKey(program_, component_, *step.key, errors_) : std::nullopt)
            pins[key->relation] = key->column;
        if (step.count < 1 || step.count > program_.limits[Limit::Nodes]) {
            addError(errors_, step.component.range,
                     fmt::format("the number of partitions must be from 1 to {}", program_.limits[Limit::Nodes]));
        }
        if (!errors_.empty()) return {};
        Makers makers;
        for (const RewriteKind kind : kindsToTry(step.kind, partitioningKinds)) {
            step.kind = kind;
            makers.emplace_back([&analyses = analyses_, id = component_, step, pins] {
                const Judgement judgement = rewrite::judgePartitioning(*step.kind, analyses, id, pins);
                return Attempt{step, judgement, [&analyses, judgement, pins, count = step.count] {
                                   language::Revision result(analyses.program());
                                   rewrite::partition(analyses, judgement, count, pins, result);
                                   return result;
                               }};
            });
        }
        return makers;
    }

private:
    static std::vector<RewriteKind> kindsToTry(std::optional<RewriteKind> named, std::span<const RewriteKind> all) {
        return named ? std::vector{*named} : std::vector(all.begin(), all.end());
    }

    void checkNewName(const StepWord& name, bool taken) const {
        if (!language::isName(name.text)) addError(errors_, name.range, fmt::format("`{}` is not a name", name.text));
        if (taken) addError(errors_, name.range, fmt::format("the name `{}` is taken", name.text));
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    Diagnostics& errors_;
};

std::string newcomerOf(const Step& step) {
    const auto* decoupling = std::get_if<DecoupleStep>(&step);
    return decoupling ? decoupling->into.text : "";
}

rewrite::Renewal resultOf(const Attempt& attempt) {
    language::Revision revision = attempt.apply();
    if (!attempt.judgement.holds()) revision.syntax.forcedSteps.push_back({toString(attempt.step), {}});
    const std::string domain = revision.before().component(attempt.judgement.component).identity();
    return rewrite::renewKeys(rewrite::checked(std::move(revision)), domain, newcomerOf(attempt.step));
}

/// A step that moves or splits rules can take the keys of any partitioned component, however far away: they depend on
/// who sends it batches, and on what becomes of its messages. Only the result can show that.
void judgeKeysKept(const Analyses& analyses, Attempt& attempt) {
    const CheckedProgram& program = analyses.program();
    if (std::holds_alternative<PartitionStep>(attempt.step) || !attempt.judgement.holds() ||
        !program.syntax.forcedSteps.empty() || !language::placementOf(program).hasPartitionings())
        return;
    try {
        attempt.renewal = resultOf(attempt);
    } catch (const rewrite::Rejection&) {
        // Applying the step reports this.
        return;
    }
    std::vector<Objection> objections;
    if (const auto& [folded, failure] = *attempt.renewal; failure) {
        objections.push_back(
            {fmt::format("`{}` would be left with no keys: {}", folded->component(failure->component).name,
                         failure->objections.front().reason),
             attempt.judgement.rules, "apply this step before the partitioning"});
        // Forcing the step gives another result, which says that it was forced.
        attempt.renewal.reset();
    }
    attempt.judgement.record(Condition::PartitionsKeepKeys, std::move(objections));
}

std::vector<Attempt> findAttempts(const Variant& variant, const Step& step, Diagnostics& errors,
                                  Search search = Search::AllKinds) {
    const std::optional<ComponentId> component = rewrite::findComponent(variant.folded(), componentOf(step), errors);
    if (!component) return {};
    std::vector<Attempt> attempts;
    for (const AttemptMaker& make : std::visit(AttemptFinder(variant.analyses(), *component, errors), step)) {
        Attempt& attempt = attempts.emplace_back(make());
        judgeKeysKept(variant.analyses(), attempt);
        if (!attempt.judgement.holds()) continue;
        rewrite::judgeRestarts(variant.analyses(), attempt.renewal ? attempt.renewal->program : nullptr,
                               attempt.judgement);
        attempt.judgement.cautions = rewrite::cautionsFor(variant.analyses(), attempt.judgement);
        if (search == Search::UntilOneHolds) break;
    }
    return attempts;
}

Variant build(const Variant& before, const Attempt& attempt, Use use) {
    const auto [renewed, failure] = attempt.renewal ? *attempt.renewal : resultOf(attempt);
    if (failure && renewed->syntax.forcedSteps.empty()) throw rewrite::Rejection{true, explain(*failure, *renewed)};
    const ProgramPtr folded = rewrite::withDomainClauses(before.analyses(), attempt.judgement, renewed);
    return {before, attempt.step, attempt.judgement, folded,
            use == Use::Result ? rewrite::expand(folded) : rewrite::Expansion{folded, {*folded, *folded}}};
}

/// By an earlier step. A recipe then warns of it once.
bool wasGiven(const Variant& variant, const Caution& caution) {
    return std::ranges::any_of(variant.cautions(), [&](const std::vector<Caution>& ofOneStep) {
        return std::ranges::count(ofOneStep, caution.text, &Caution::text) > 0;
    });
}

bool namesKind(const Step& step) {
    return std::visit(language::Overloaded{[](const SplitStep&) { return false; },
                                           [](const auto& one) { return one.kind.has_value(); }},
                      step);
}

Diagnostics allReasonsOf(const Variant& variant, const std::vector<Attempt>& attempts) {
    Diagnostics diagnostics;
    for (const Attempt& attempt : attempts)
        std::ranges::move(explain(attempt.judgement, variant.folded()), std::back_inserter(diagnostics));
    return diagnostics;
}

Diagnostics explainRefusal(const Variant& variant, const Step& step, const std::vector<Attempt>& attempts) {
    Judgement nearest = rewrite::nearestOf(attempts, &Attempt::judgement).judgement;
    rewrite::giveAccount(variant.analyses(), nearest);
    Diagnostics diagnostics = explainBriefly(nearest, variant.folded());
    const std::vector<rewrite::Remedy> remedies = rewrite::remediesFor(variant, step);
    // What has been tried says more than general advice.
    const auto isAdvice = [&](const Diagnostic& one) {
        return std::ranges::count(nearest.objections, one.message, &Objection::advice) > 0;
    };
    if (!remedies.empty()) std::erase_if(diagnostics, isAdvice);
    for (const rewrite::Remedy& remedy : remedies) {
        std::string steps;
        for (const Step& one : remedy.editsSource() ? Recipe() : remedy.steps)
            steps += fmt::format("{}`{}`", steps.empty() ? ": " : ", then ", toString(one));
        if (remedy.seal) steps = ". These rules take the place of those that count:" + remedy.seal->newRules;
        diagnostics.push_back({Severity::Note, {}, remedy.advice + steps});
    }
    if (!namesKind(step)) return diagnostics;
    Diagnostics none;
    for (const Attempt& other : findAttempts(variant, rewrite::withKind(step, std::nullopt), none)) {
        if (!other.judgement.holds()) continue;
        diagnostics.push_back(
            {Severity::Note,
             {},
             fmt::format("`using {}` holds for {}", nameOf(other.judgement.kind),
                         std::holds_alternative<DecoupleStep>(step) ? "these rules" : "this component")});
    }
    return diagnostics;
}

StepResult takeStep(const Variant& variant, const Step& step, Force force, Use use) {
    if (!variant.folded().syntax.parameters.empty()) {
        // Steps copy and spell parts of the program, and none of those may still name a parameter.
        CheckedProgram fixed = variant.folded();
        language::fixParameters(fixed.syntax);
        return takeStep(Variant(std::make_shared<const CheckedProgram>(std::move(fixed))), step, force, use);
    }
    Diagnostics diagnostics;
    const std::vector<Attempt> attempts = findAttempts(variant, step, diagnostics, Search::UntilOneHolds);
    if (!diagnostics.empty()) return {std::nullopt, false, std::move(diagnostics)};
    const auto fail = [&](bool refused, Diagnostics reasons) {
        const std::string verdict = fmt::format("{}: {}", refused ? "refused" : "cannot apply", toString(step));
        reasons.insert(reasons.begin(), {Severity::Error, componentOf(step).range, verdict});
        return StepResult{std::nullopt, refused, std::move(reasons),
                          refused ? allReasonsOf(variant, attempts) : Diagnostics()};
    };

    auto chosen = std::ranges::find_if(attempts, [](const Attempt& attempt) { return attempt.judgement.holds(); });
    if (chosen == attempts.end()) {
        diagnostics = explainRefusal(variant, step, attempts);
        if (force == Force::No) return fail(true, std::move(diagnostics));
        if (!namesKind(step)) {
            diagnostics.push_back({Severity::Note, {}, "only a step that names its kind with `using` can be forced"});
            return fail(true, std::move(diagnostics));
        }
        chosen = attempts.begin();
        for (Diagnostic& diagnostic : diagnostics)
            diagnostic.severity = std::max(diagnostic.severity, Severity::Warning);
    }
    for (const Assumption& assumption : chosen->judgement.assumptions)
        diagnostics.push_back(
            {Severity::Warning, assumption.range,
             fmt::format("`{}` rests on the assumption that {}", toString(chosen->step), assumption.claim)});
    for (const Caution& caution : chosen->judgement.cautions) {
        if (wasGiven(variant, caution)) continue;
        diagnostics.push_back(
            {Severity::Warning, caution.range, fmt::format("`{}`: {}", toString(chosen->step), caution.text)});
    }
    try {
        return {build(variant, *chosen, use), false, std::move(diagnostics)};
    } catch (rewrite::Rejection& rejection) {
        return fail(rejection.refused, std::move(rejection.diagnostics));
    }
}

StepResult takeSteps(const Variant& variant, const Recipe& recipe, Force force, Use ofEarlierSteps) {
    StepResult result{variant, false, {}};
    for (const Step& step : recipe) {
        StepResult next =
            takeStep(*result.variant, step, force, &step == &recipe.back() ? Use::Result : ofEarlierSteps);
        if (!next.variant) return next;
        result.variant = std::move(next.variant);
        std::ranges::move(next.diagnostics, std::back_inserter(result.diagnostics));
    }
    return result;
}

}  // namespace

Outcome<std::vector<Judgement>> judgeStep(const Variant& variant, const Step& step) {
    Outcome<std::vector<Judgement>> judged = rewrite::judgeTersely(variant, step);
    if (judged.value) {
        for (Judgement& judgement : *judged.value) rewrite::giveAccount(variant.analyses(), judgement);
    }
    return judged;
}

Outcome<std::vector<Judgement>> rewrite::judgeTersely(const Variant& variant, const Step& step) {
    Diagnostics errors;
    std::vector<Judgement> judgements;
    for (Attempt& attempt : findAttempts(variant, step, errors)) judgements.push_back(std::move(attempt.judgement));
    if (!errors.empty()) return {std::nullopt, std::move(errors)};
    return {std::move(judgements), {}};
}

StepResult applyStep(const Variant& variant, const Step& step, Force force) {
    return takeStep(variant, step, force, Use::Result);
}

StepResult applyRecipe(const Variant& variant, const Recipe& recipe, Force force) {
    StepResult result = takeSteps(variant, recipe, force, Use::NextStep);
    if (result.variant || result.refused) return result;
    // An error of the expansion, such as too many nodes, belongs to the first step that has it.
    return takeSteps(variant, recipe, force, Use::Result);
}

}  // namespace perdix
