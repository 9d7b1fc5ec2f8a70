#include "core/rewrite/remedies.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/load.h"
#include "core/language/printer.h"
#include "core/language/revision.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// Each costs a judgement of every kind.
constexpr std::size_t mostClaimsTried = 24;

bool holdsOn(const Variant& variant, const Step& step) {
    const Outcome<std::vector<Judgement>> judged = judgeTersely(variant, step);
    return judged.value && std::ranges::any_of(*judged.value, &Judgement::holds);
}

class RemedyFinder {
public:
    RemedyFinder(const Variant& variant, const DecoupleStep& step, const Judgement& judgement)
        : variant_(variant),
          program_(variant.folded()),
          step_(step),
          component_(judgement.component),
          moving_(judgement.rules) {
        std::erase_if(moving_, [this](RuleRef ref) { return language::isGenerated(program_, ref); });
    }

    /// Splits the message rules, with all that send the same relation, and moves only their second halves.
    std::optional<Remedy> bySplitting() const {
        Remedy remedy;
        DecoupleStep sending{step_.component, step_.into, std::nullopt, {}};
        Names taken = language::takenNames(program_);
        taken.insert(step_.into.text);
        std::vector<std::string> heads;
        for (const RuleRef ref : moving_) {
            const Rule& rule = program_.rule(ref);
            if (rule.kind != RuleKind::Message || std::ranges::count(heads, rule.head.name) > 0) continue;
            heads.push_back(rule.head.name);
            sending.rules.push_back({{rule.head.name, {}}, std::nullopt});
            if (language::roleOf(program_, rule) == language::RuleRole::Broadcast) continue;
            remedy.steps.emplace_back(
                SplitStep{step_.component, sending.rules.back(), {takeFreshName(rule.head.name + "Ready", taken), {}}});
        }
        if (remedy.steps.empty()) return std::nullopt;
        remedy.steps.emplace_back(sending);
        Variant split = variant_;
        for (const Step& step : remedy.steps) {
            std::optional<Variant> next = holdsOn(split, step) ? applyStep(split, step).variant : std::nullopt;
            if (!next) return std::nullopt;
            split = std::move(*next);
        }
        remedy.advice = fmt::format("work out {} on the old node, and move only the sending", quotedList(heads));
        return remedy;
    }

    std::vector<Remedy> byClaiming() const {
        std::vector<Remedy> remedies;
        for (const Declaration& claim : possibleClaims()) {
            const auto isAboutIt = [&](const Remedy& one) { return one.claim->kind == claim.kind; };
            if (std::ranges::any_of(remedies, isAboutIt)) continue;
            auto claimed = std::make_shared<CheckedProgram>(program_);
            claimed->syntax.components[component_].declarations.push_back(claim);
            if (!holdsOn(Variant(claimed), step_)) continue;
            const std::string condition =
                claim.kind == DeclarationKind::AssumeUnique
                    ? fmt::format("no two facts of `{}` ever have the same `{}`", claim.name, claim.attributes.front())
                    : fmt::format("the rule that drops facts of `{}` only collects garbage", claim.name);
            remedies.push_back({fmt::format("if {}, say so with `{}`", condition, directiveOf(claim)),
                                {step_},
                                claim,
                                program_.component(component_).range});
        }
        return remedies;
    }

private:
    /// A claim can be written only of a relation that the source has.
    bool isWritten(RelationId id) const {
        const language::RelationSource& source = language::provenanceOf(program_).of(program_.relations[id].uid);
        return !source.relation && program_.relations[id].range.known();
    }

    /// Inputs come first, since a user knows most about them.
    std::vector<Declaration> possibleClaims() const {
        const Analyses& analyses = variant_.analyses();
        std::vector<Declaration> claims;
        std::set<RelationId> inputs;
        for (const RuleRef ref : moving_) {
            const Rule& rule = program_.rule(ref);
            inputs.merge(analyses.lifetimes(component_).of(rule).inputs);
            if (carriesForward(rule) && !isPersistence(rule) && isWritten(*rule.head.relation()))
                claims.push_back({DeclarationKind::AssumeForgettable, rule.head.name});
        }
        // Such a claim stays with the component that it is written in.
        if (language::provenanceOf(program_).of(program_.component(component_).uid).component) inputs.clear();
        std::multimap<Spread, Declaration, std::greater<>> ranked;
        for (const RelationId input : inputs) {
            const Relation& relation = program_.relations[input];
            for (std::size_t column = 0; isWritten(input) && column < relation.arity(); ++column) {
                ranked.emplace(
                    analyses.valueFlow().spreadOf(input, column),
                    Declaration{DeclarationKind::AssumeUnique, relation.name, {relation.attributes[column].name}});
            }
        }
        for (auto& [spread, claim] : ranked) claims.push_back(std::move(claim));
        claims.resize(std::min(claims.size(), mostClaimsTried));
        return claims;
    }

    const Variant& variant_;
    const CheckedProgram& program_;
    const DecoupleStep& step_;
    ComponentId component_;
    std::vector<RuleRef> moving_;
};

std::set<std::filesystem::path> filesOf(const CheckedProgram& program) {
    std::set<std::filesystem::path> files;
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) {
            if (rule.range.known() && !language::isGenerated(program, rule)) files.insert(rule.range.file->path);
        }
    }
    return files;
}

/// The edit is made to the source, and the steps so far are then taken again.
std::vector<Remedy> bySealing(const Variant& variant, const Step& step, ComponentId refused) {
    const Component& component = variant.folded().component(refused);
    const auto counts = [](const Rule& rule) {
        return findAggregate(rule, AggregateKind::Count) || findAggregate(rule, AggregateKind::CountMatches);
    };
    const SourcePtr& file = component.range.file;
    if (!file || std::ranges::none_of(component.rules, counts)) return {};
    const ProgramPtr written = loadProgram(file).value.value_or(nullptr);
    // An included file need not have the receivers.
    if (written && !std::ranges::includes(filesOf(*written), filesOf(variant.folded()))) return {};
    const auto sender = written ? written->syntax.findComponent(component.identity()) : std::nullopt;
    std::optional<SealEdit> edit = sender ? sealInPlaceOfCounts(Analyses(written), *sender) : std::nullopt;
    const ProgramPtr edited = edit ? loadProgram(makeSource(file->path, edit->text)).value.value_or(nullptr) : nullptr;
    const std::optional<Variant> again = edited ? applyRecipe(Variant(edited), variant.steps()).variant : std::nullopt;
    if (!again || !holdsOn(*again, step)) return {};
    return {{.advice = fmt::format(
                 "no partition could count all of {}. So send it as one bundle, with a `seal`, and let the receiver "
                 "count it. If two answers to the same request then arrive together, the earlier is lost",
                 quotedList({edit->counted.begin(), edit->counted.end()})),
             .steps = {step},
             .component = component.range,
             .seal = std::move(edit)}};
}

}  // namespace

std::vector<Remedy> remediesFor(const Variant& variant, const Step& step) {
    if (std::holds_alternative<SplitStep>(step)) return {};
    const Outcome<std::vector<Judgement>> judged = judgeTersely(variant, step);
    if (!judged.value || std::ranges::any_of(*judged.value, &Judgement::holds)) return {};
    const auto* decoupling = std::get_if<DecoupleStep>(&step);
    if (!decoupling) return bySealing(variant, step, judged.value->front().component);
    const RemedyFinder finder(variant, *decoupling, judged.value->front());
    std::vector<Remedy> remedies = finder.byClaiming();
    if (std::optional<Remedy> splitting = finder.bySplitting())
        remedies.insert(remedies.begin(), std::move(*splitting));
    return remedies;
}

std::string editedText(const Remedy& remedy) {
    if (remedy.seal) return remedy.seal->text;
    return std::string(remedy.component.file->text)
        .insert(placeAfter(remedy.component), '\n' + directiveOf(*remedy.claim));
}

}  // namespace perdix::rewrite
