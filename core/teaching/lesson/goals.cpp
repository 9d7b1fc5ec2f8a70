#include "core/teaching/lesson/goals.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/overloaded.h"
#include "core/language/printer.h"
#include "core/measure/measurement.h"
#include "core/rewrite/cautions.h"
#include "core/teaching/lesson/step_effects.h"

namespace perdix::teaching {
namespace {

std::optional<language::FactPattern> patternIn(const CheckedProgram& program, const std::string& text) {
    return language::parseFactPattern(program, makeSource("lesson", text)).value;
}

/// The directives and rules of one component, or else of the whole protocol, in any order and layout. A `.relation`
/// line changes no behaviour.
std::multiset<std::string> protocolOf(const CheckedProgram& program, const std::string& only) {
    std::multiset<std::string> lines;
    const auto add = [&](const std::string& owner, const Section& section) {
        for (const Declaration& declaration : section.declarations) {
            if (declaration.kind != DeclarationKind::Relation) lines.insert(owner + directiveOf(declaration));
        }
        for (const Rule& rule : section.rules) lines.insert(owner + toString(rule));
    };
    for (const Component& component : program.syntax.components) {
        if (!only.empty() && component.name != only) continue;
        lines.insert(directiveOf(component));
        add(component.name + ' ', component);
    }
    if (!only.empty()) return lines;
    add({}, program.syntax.statics);
    for (const Parameter& parameter : program.syntax.parameters) lines.insert(directiveOf(parameter));
    for (const DomainClause& clause : program.syntax.domainClauses) lines.insert(directiveOf(clause));
    return lines;
}

class GoalJudge {
public:
    explicit GoalJudge(const StudentWork& work) : work_(work), program_(work.variant.folded()) {}

    GoalState operator()(const goal::Selected& wanted) const {
        return {std::ranges::any_of(work_.selected,
                                    [&](RuleRef rule) { return program_.rule(rule).head.name == wanted.relation; })};
    }

    GoalState operator()(const goal::Defined& wanted) const {
        if (wanted.component.empty())
            return {std::ranges::count(program_.relations, wanted.relation, &Relation::name) > 0};
        const std::optional<ComponentId> component = program_.syntax.findComponent(wanted.component);
        return {component && std::ranges::any_of(program_.component(*component).rules,
                                                 [&](const Rule& rule) { return rule.head.name == wanted.relation; })};
    }

    GoalState operator()(const goal::Steps& wanted) const {
        const auto fits = [&](const Step& step) {
            return kindUsedBy(step) == wanted.kind && componentOf(step).text == wanted.component;
        };
        return {std::cmp_greater_equal(std::ranges::count_if(work_.variant.steps(), fits), wanted.count) &&
                !rewrite::isUnsafe(work_.variant)};
    }

    GoalState operator()(const goal::ExactSteps& wanted) const {
        if (wanted.steps.size() != work_.variant.steps().size()) return {false};
        const std::vector<StepEffect> theirs =
            effectsOf(work_.original, rewrite::choose(work_.variant.steps(), Force::Yes));
        return {std::ranges::is_permutation(theirs, effectsOf(work_.original, wanted.steps))};
    }

    GoalState operator()(const goal::Nodes& wanted) const {
        const int nodes = work_.variant.expanded()->nodeCount();
        if (nodes <= wanted.most) return {nodes >= wanted.least};
        return {false, fmt::format("The program has {} nodes, and may have at most {}.", nodes, wanted.most)};
    }

    GoalState operator()(goal::Forced /*wanted*/) const { return {rewrite::isUnsafe(work_.variant)}; }

    GoalState operator()(const goal::Output& wanted) const {
        if (!work_.trace) return {};
        const Trace& trace = *work_.trace;
        const auto pattern = patternIn(trace.executable->program(), wanted.pattern);
        if (!pattern) return {};
        return {std::ranges::any_of(trace.messages.ids(), [&](MessageId id) {
            return !trace.executable->deployment()[trace.messages[id].to].component &&
                   pattern->matches(trace.labelOf(id));
        })};
    }

    GoalState operator()(const goal::Holds& wanted) const {
        if (!work_.trace) return {};
        const Trace& trace = *work_.trace;
        const auto pattern = patternIn(trace.executable->program(), wanted.pattern);
        if (!pattern) return {};
        const auto fits = [&](const Fact& fact) { return pattern->matches(fact); };
        return {std::ranges::any_of(trace.nodes.ids(), [&](NodeId node) {
            return (!pattern->node || toString(Value{*pattern->node}) == trace.nameOf(node)) &&
                   std::ranges::any_of(std::views::keys(trace.nodes[node].spans), fits);
        })};
    }

    GoalState operator()(const goal::Explained& wanted) const {
        const auto pattern = patternIn(program_, wanted.pattern);
        const auto asked = patternIn(program_, work_.explained);
        const auto fits = [](const std::optional<Value>& one, const std::optional<Value>& other) {
            return !one || one == other;
        };
        if (work_.explained.empty()) return {false};
        return {pattern && asked && pattern->relation == asked->relation &&
                    std::ranges::equal(pattern->values, asked->values, fits),
                fmt::format("You have asked about `{}`, and the task is about `{}`.", work_.explained, wanted.pattern)};
    }

    GoalState operator()(goal::Played /*wanted*/) const { return {work_.isAtEndOfTrace}; }

    GoalState operator()(goal::Judged wanted) const {
        return work_.checked ? GoalState{work_.checked->verdict == wanted.verdict} : GoalState();
    }

    GoalState operator()(const goal::Properties& wanted) const {
        if (!work_.checked) return {};
        const FaultBounds& allowed = work_.checked->faults;
        for (const auto& [member, field] : {std::pair{&FaultBounds::drops, "Lost messages"},
                                            {&FaultBounds::crashes, "Crashes"},
                                            {&FaultBounds::restarts, "Restarts"}}) {
            if (allowed.*member < wanted.faults.*member)
                return {std::nullopt, fmt::format("Set {} to {} in the Verdict pane, and click Verify again.", field,
                                                  wanted.faults.*member)};
        }
        std::vector<PropertyStatus> found;
        for (const CheckedProperty& property : work_.checked->properties) {
            const std::string text =
                property.name + '\n' + std::string(property.range.known() ? property.range.text() : "");
            if (text.find(wanted.which) != std::string::npos) found.push_back(property.status);
        }
        const auto count = static_cast<std::size_t>(std::ranges::count(found, wanted.status));
        if (wanted.status == PropertyStatus::Broken) return {count > 0};
        const bool isFlawed = wanted.which.empty() && work_.checked->verdict != Verdict::Equivalent;
        return {count > 0 && count == found.size() && !isFlawed};
    }

    GoalState operator()(goal::Measured /*wanted*/) const { return {work_.measured}; }

    GoalState operator()(goal::Speedup wanted) const {
        if (rewrite::isUnsafe(work_.variant)) return {false, "A speedup does not count if a step was forced."};
        if (!work_.speedup) return {};
        return {*work_.speedup >= wanted.least,
                fmt::format("The simulated speedup is {}, and must be at least {}.", formatSpeedup(*work_.speedup),
                            formatSpeedup(wanted.least))};
    }

    GoalState operator()(goal::Clean /*wanted*/) const { return {!work_.hasWarnings}; }

    GoalState operator()(const goal::Unchanged& wanted) const {
        const std::string& name = wanted.component;
        if (!work_.start) return {};
        if (!name.empty() && !work_.start->syntax.findComponent(name))
            return {std::nullopt, fmt::format("The program that was given has no component `{}`.", name)};
        return {protocolOf(*work_.start, name) == protocolOf(work_.original.folded(), name),
                fmt::format("The rules and directives of {} must stay as they were given.",
                            name.empty() ? "the components" : '`' + name + '`')};
    }

    GoalState operator()(const goal::Opened& wanted) const { return {work_.openPanes.contains(wanted.pane)}; }

private:
    const StudentWork& work_;
    const CheckedProgram& program_;
};

}  // namespace

GoalState judge(const LessonGoal& wanted, const StudentWork& work) {
    GoalState state = std::visit(GoalJudge(work), wanted.kind);
    if (wanted.negated && state.isMet) return {!*state.isMet};
    if (state.met()) state.shortfall.clear();
    return state;
}

}  // namespace perdix::teaching
