#include "core/rewrite/apply.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "core/language/checker.h"
#include "core/language/lexer.h"
#include "core/language/limits.h"
#include "core/rewrite/cohash.h"
#include "core/rewrite/decoupling.h"
#include "core/rewrite/expansion.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/split.h"

namespace perdix {
namespace {

/// One kind of rewrite that a step may mean.
struct Attempt {
    /// The step, naming this kind.
    Step step;
    Judgement judgement;
    std::function<Program()> apply;
};

/// Looks up a step's names, and judges each kind that it may mean.
class AttemptFinder {
public:
    AttemptFinder(const Analyses& analyses, ComponentId component, Diagnostics& errors)
        : analyses_(analyses), program_(analyses.program()), component_(component), errors_(errors) {}

    std::vector<Attempt> operator()(const SplitStep& step) const {
        const std::vector<RuleRef> rules = findRules(program_, component_, step.rule, errors_);
        const auto isVisible = [&](const Relation& relation) {
            return relation.name == step.name.text && relation.owner.value_or(component_) == component_;
        };
        checkNewName(step.name, isBuiltInName(step.name.text) || std::ranges::any_of(program_.relations, isVisible));
        if (!errors_.empty()) return {};
        return {{step, judgeSplit(analyses_, rules),
                 [&analyses = analyses_, rules, step] { return split(analyses, rules, step.name.text); }}};
    }

    std::vector<Attempt> operator()(DecoupleStep step) const {
        std::vector<RuleRef> rules;
        for (const RuleName& name : step.rules)
            std::ranges::copy(findRules(program_, component_, name, errors_), std::back_inserter(rules));
        if (step.rules.empty()) addError(errors_, step.into.range, "the step names no rule to move");
        const auto isMarker = [&](const Relation& relation) {
            return relation.marks && relation.name == step.into.text;
        };
        checkNewName(step.into, program_.syntax.findComponent(step.into.text) ||
                                    isReservedComponentName(step.into.text) ||
                                    std::ranges::any_of(program_.relations, isMarker));
        if (!errors_.empty()) return {};
        const Cut cut(analyses_, component_, rules);
        std::vector<Attempt> attempts;
        for (const RewriteKind kind : kindsToTry(step.kind, decouplingKinds)) {
            step.kind = kind;
            attempts.push_back(
                {step, judgeDecoupling(kind, cut), [cut, step] { return decouple(cut, step.into.text, *step.kind); }});
        }
        return attempts;
    }

    std::vector<Attempt> operator()(PartitionStep step) const {
        Policy pinned;
        if (const std::optional<Key> key =
                step.key ? findKey(program_, component_, *step.key, errors_) : std::nullopt) {
            pinned[key->relation] = key->column;
        }
        if (step.count < 1 || step.count > limits::nodes) {
            addError(errors_, step.component.range,
                     fmt::format("the number of partitions must be from 1 to {}", limits::nodes));
        }
        if (!errors_.empty()) return {};
        step.kind = RewriteKind::Cohash;
        const Judgement judgement = judgeCohash(analyses_, component_, pinned);
        return {{step, judgement, [&analyses = analyses_, judgement, pinned, count = step.count] {
                     return partition(analyses, judgement, count, pinned);
                 }}};
    }

private:
    static std::vector<RewriteKind> kindsToTry(std::optional<RewriteKind> named, std::span<const RewriteKind> all) {
        return named ? std::vector{*named} : std::vector(all.begin(), all.end());
    }

    void checkNewName(const StepWord& name, bool taken) const {
        if (!isName(name.text)) addError(errors_, name.range, fmt::format("`{}` is not a name", name.text));
        if (taken) addError(errors_, name.range, fmt::format("the name `{}` is taken", name.text));
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    Diagnostics& errors_;
};

std::vector<Attempt> findAttempts(const Variant& variant, const Step& step, Diagnostics& errors) {
    const std::optional<ComponentId> component = findComponent(variant.folded(), componentOf(step), errors);
    return component ? std::visit(AttemptFinder(variant.analyses(), *component, errors), step) : std::vector<Attempt>();
}

/// Ends a step whose result cannot stand.
struct Rejection {
    bool refused = false;
    Diagnostics diagnostics;
};

ProgramPtr checked(Program program) {
    Outcome<ProgramPtr> outcome = checkProgram({std::move(program), {}, {}});
    if (!outcome.value) throw Rejection{false, std::move(outcome.diagnostics)};
    return *outcome.value;
}

/// A step adds relations to the components that it touches. Where those are partitioned, the new ones need keys too.
ProgramPtr withKeysRenewed(const ProgramPtr& program, bool forced) {
    const Analyses analyses(program);
    Program result = program->syntax;
    for (const ComponentId id : result.components.ids()) {
        const Component& component = program->component(id);
        if (!component.keys) continue;
        Policy pinned;
        for (const auto& [name, column] : *component.keys) {
            const std::optional<RelationId> relation = program->findRelation(id, name);
            if (relation && !analyses.usage(id)[*relation].readers.empty()) pinned[*relation] = column;
        }
        const Judgement judgement = judgeCohash(analyses, id, pinned);
        if (!judgement.meets(Condition::KeysAgree) && !forced) throw Rejection{true, explain(judgement, *program)};
        result.components[id].keys = partition(analyses, judgement, component.partitions, pinned).components[id].keys;
    }
    return checked(std::move(result));
}

Variant build(const Variant& before, const Attempt& attempt) {
    Program program = attempt.apply();
    if (!attempt.judgement.holds()) program.forcedSteps.push_back({toString(attempt.step), {}});
    const bool forced = !program.forcedSteps.empty();
    ProgramPtr folded = withKeysRenewed(checked(std::move(program)), forced);
    const ProgramPtr relayed = checked(addRelays(Analyses(folded)));
    Recipe steps = before.steps();
    steps.push_back(attempt.step);
    return {std::move(folded), checked(spellOutRouting(Analyses(relayed))), std::move(steps)};
}

Diagnostics explainRefusal(const Variant& variant, const Step& step, const std::vector<Attempt>& attempts) {
    Diagnostics diagnostics;
    for (const Attempt& attempt : attempts)
        std::ranges::move(explain(attempt.judgement, variant.folded()), std::back_inserter(diagnostics));
    const auto* decoupling = std::get_if<DecoupleStep>(&step);
    if (!decoupling || !decoupling->kind) return diagnostics;
    DecoupleStep anyKind = *decoupling;
    anyKind.kind.reset();
    Diagnostics none;
    for (const Attempt& other : findAttempts(variant, anyKind, none)) {
        if (!other.judgement.holds()) continue;
        diagnostics.push_back(
            {Severity::Note, {}, fmt::format("`using {}` holds for these rules", nameOf(other.judgement.kind))});
    }
    return diagnostics;
}

bool namesKind(const Step& step) {
    const auto* decoupling = std::get_if<DecoupleStep>(&step);
    const auto* partitioning = std::get_if<PartitionStep>(&step);
    return (decoupling && decoupling->kind) || (partitioning && partitioning->kind);
}

}  // namespace

Outcome<std::vector<Judgement>> judgeStep(const Variant& variant, const Step& step) {
    Diagnostics errors;
    std::vector<Judgement> judgements;
    for (Attempt& attempt : findAttempts(variant, step, errors)) judgements.push_back(std::move(attempt.judgement));
    if (!errors.empty()) return {std::nullopt, std::move(errors)};
    return {std::move(judgements), {}};
}

StepResult applyStep(const Variant& variant, const Step& step, Force force) {
    Diagnostics diagnostics;
    const std::vector<Attempt> attempts = findAttempts(variant, step, diagnostics);
    if (!diagnostics.empty()) return {std::nullopt, false, std::move(diagnostics)};
    const auto fail = [&](bool refused, Diagnostics reasons) {
        const std::string verdict = fmt::format("{}: {}", refused ? "refused" : "cannot apply", toString(step));
        reasons.insert(reasons.begin(), {Severity::Error, componentOf(step).range, verdict});
        return StepResult{std::nullopt, refused, std::move(reasons)};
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
    try {
        return {build(variant, *chosen), false, std::move(diagnostics)};
    } catch (Rejection& rejection) {
        return fail(rejection.refused, std::move(rejection.diagnostics));
    }
}

StepResult applyRecipe(const Variant& variant, const Recipe& recipe, Force force) {
    StepResult result{variant, false, {}};
    for (const Step& step : recipe) {
        StepResult next = applyStep(*result.variant, step, force);
        if (!next.variant) return next;
        result.variant = std::move(next.variant);
        std::ranges::move(next.diagnostics, std::back_inserter(result.diagnostics));
    }
    return result;
}

}  // namespace perdix
