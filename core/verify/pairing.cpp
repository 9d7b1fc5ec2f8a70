#include "core/verify/pairing.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/query.h"
#include "core/language/parameters.h"
#include "core/language/printer.h"
#include "core/language/revision.h"
#include "core/language/spelling.h"
#include "core/simulate/property_check.h"
#include "core/simulate/simulation.h"

namespace perdix::verification {
namespace {

Outcome<ProgramPtr> checkedWithoutWarnings(language::Revision copy) {
    Outcome<ProgramPtr> outcome = std::move(copy).check();
    std::erase_if(outcome.diagnostics, [](const Diagnostic& one) { return one.severity != Severity::Error; });
    return outcome;
}

Outcome<ProgramPtr> withScenarioOf(const CheckedProgram& original, const CheckedProgram& other) {
    language::Revision copy(other);
    copy.syntax.scenario = original.syntax.scenario;
    Outcome<ProgramPtr> outcome = checkedWithoutWarnings(std::move(copy));
    for (const ClientInput& input : original.syntax.scenario) {
        const auto instancesIn = [&](const Program& program) {
            return program.components[*program.findComponent(input.component)].instances;
        };
        if (!outcome.value || input.instance || instancesIn(original.syntax) == instancesIn(other.syntax)) continue;
        outcome.value.reset();
        addError(outcome.diagnostics, input.range,
                 fmt::format("this goes to every `{}`, and their number differs", input.component));
    }
    for (Diagnostic& error : outcome.diagnostics)
        error.message = "the other program cannot play this scenario: " + error.message;
    return outcome;
}

bool showsSteps(const CheckedProgram& program) {
    return program.provenance || std::ranges::any_of(program.syntax.components, [](const Component& component) {
               return component.standsFor || component.partitions > 1;
           });
}

bool isPredefined(const CheckedProgram& program, const Atom& atom) {
    return atom.builtIn() || program.relations[*atom.relation()].lists;
}

bool isOfObserver(const CheckedProgram& program, const Atom& atom) {
    return atom.relation() && simulate::isDerivedByObserver(program.relations[*atom.relation()]);
}

bool isRestartSignal(const CheckedProgram& program, const Relation& relation) {
    return relation.owner && relation.name == language::restartedName && program.restartSignalOf(*relation.owner);
}

std::vector<const Rule*> observerRulesFor(const CheckedProgram& program, const SafetyProperty& property) {
    return simulate::Observation(program, property.body).rules();
}

/// The property and its part of the observer as text, with values for parameters. No relation of the other program
/// may take the place of a built-in or of a component's list, so those are marked.
std::string textOf(const CheckedProgram& program, const SafetyProperty& property) {
    const auto spelt = [&](Rule rule) {
        language::fixParameters(rule);
        for (Atom* atom : atomsOf(rule.body)) atom->predefined = atom->predefined || isPredefined(program, *atom);
        return toString(rule) + '\n';
    };
    std::string text = simulate::keywordOf(property) + spelt({.body = property.body});
    for (const Rule* rule : observerRulesFor(program, property)) text += spelt(*rule);
    return text;
}

std::vector<Fact> staticFactsOf(const Relation& relation, const engine::Querier& querier) {
    std::vector<Fact> facts;
    std::ranges::copy_if(querier.staticFacts(), std::back_inserter(facts),
                         [&](const Fact& fact) { return fact.relation == relation.name; });
    return facts;
}

/// Gives the original's properties to the other program, one by one.
class PropertyCopier {
public:
    PropertyCopier(ProgramPtr original, ProgramPtr other, std::uint64_t seed)
        : original_(std::move(original)), other_(std::move(other)), seed_(seed) {}

    const ProgramPtr& other() const { return other_; }

    /// Its position among the other program's properties, or one error that says why it cannot be applied.
    Outcome<std::size_t> copy(const SafetyProperty& property) {
        const std::vector<const Rule*> rules = observerRulesFor(*original_, property);
        std::string obstacle = obstacleIn(property.body);
        for (const Rule* rule : rules) obstacle = obstacle.empty() ? obstacleIn(rule->body) : obstacle;
        if (!obstacle.empty()) return {std::nullopt, {{Severity::Error, {}, std::move(obstacle)}}};
        const std::size_t position = positionOf(property);
        if (position < other_->syntax.properties.size()) return {position, {}};
        language::Revision revision(*other_);
        addWithObserver(property, rules, revision);
        Outcome<ProgramPtr> extended = checkedWithoutWarnings(std::move(revision));
        if (!extended.value) return {std::nullopt, std::move(extended.diagnostics)};
        other_ = std::move(*extended.value);
        return {position, {}};
    }

private:
    /// The other program may have an observer of its own that says something else, so the copies get fresh names.
    void addWithObserver(const SafetyProperty& property, const std::vector<const Rule*>& rules,
                         language::Revision& revision) const {
        Program& syntax = revision.syntax;
        std::map<std::string, std::string> names;
        const auto carryOver = [&](Atom& atom) {
            atom.predefined = atom.predefined || isPredefined(*original_, atom);
            if (!isOfObserver(*original_, atom)) return;
            const auto [entry, added] = names.try_emplace(atom.name);
            if (added) {
                entry->second = revision.freshName(atom.name);
                syntax.observer.declarations.push_back(
                    {DeclarationKind::Relation, entry->second, std::vector<std::string>(atom.arguments.size(), "_")});
            }
            atom.name = entry->second;
        };
        for (Atom* atom : atomsOf(syntax.properties.emplace_back(property).body)) carryOver(*atom);
        for (const Rule* rule : rules) {
            Rule& copied = syntax.observer.rules.emplace_back(*rule);
            carryOver(copied.head);
            for (Atom* atom : atomsOf(copied.body)) carryOver(*atom);
        }
    }

    /// A step keeps the place of a property, and a saved program keeps its text.
    std::size_t positionOf(const SafetyProperty& property) const {
        const std::string text = textOf(*original_, property);
        const std::vector<SafetyProperty>& present = other_->syntax.properties;
        auto same = std::ranges::find_if(present, [&](const SafetyProperty& one) {
            return one.range.file == property.range.file && one.range.begin == property.range.begin;
        });
        if (same == present.end())
            same =
                std::ranges::find_if(present, [&](const SafetyProperty& one) { return textOf(*other_, one) == text; });
        return static_cast<std::size_t>(same - present.begin());
    }

    std::string obstacleIn(const std::vector<Literal>& body) {
        for (const Atom* atom : atomsOf(body)) {
            if (isPredefined(*original_, *atom) || isOfObserver(*original_, *atom)) continue;
            const Relation& read = original_->relations[*atom->relation()];
            if (std::string obstacle = obstacleTo(read.locates ? original_->relations[*read.locates] : read);
                !obstacle.empty())
                return obstacle;
        }
        return {};
    }

    /// Empty if the name means as much in the other program.
    std::string obstacleTo(const Relation& read) {
        const auto namesake = std::ranges::find_if(
            other_->relations, [&](const Relation& one) { return one.name == read.name && !one.lists; });
        const bool isFound = namesake != other_->relations.end();
        // Reading these makes them exist.
        if (read.listsCrashed || isRestartSignal(*original_, read)) {
            const bool isAlike =
                !isFound || (read.listsCrashed ? namesake->listsCrashed : isRestartSignal(*other_, *namesake));
            return isAlike ? "" : fmt::format("it has a relation `{}` of its own", read.name);
        }
        if (!isFound || namesake->scope == Scope::Observed) return fmt::format("it has no relation `{}`", read.name);
        if ((read.scope == Scope::Static) != (namesake->scope == Scope::Static))
            return fmt::format("`{}` is static in only one of the two programs", read.name);
        if (read.scope != Scope::Static) return {};
        if (statics_.empty()) {
            for (const ProgramPtr& program : {original_, other_})
                statics_.push_back(std::make_unique<engine::Querier>(simulate::compileForSimulation(program, seed_)));
        }
        if (staticFactsOf(read, *statics_.front()) == staticFactsOf(*namesake, *statics_.back())) return {};
        return fmt::format("its static relation `{}` has other facts", read.name);
    }

    ProgramPtr original_;
    ProgramPtr other_;
    std::uint64_t seed_;
    /// Of both programs, once they are needed.
    std::vector<std::unique_ptr<engine::Querier>> statics_;
};

}  // namespace

Outcome<Pairing> pairPrograms(const ProgramPtr& original, const ProgramPtr& other, std::uint64_t seed) {
    Pairing pairing{original};
    for (const SafetyProperty& property : original->syntax.properties) pairing.properties.push_back({&property});
    if (!other) return {std::move(pairing), {}};
    Outcome<ProgramPtr> playing = withScenarioOf(*original, *other);
    if (!playing.value) return {std::nullopt, std::move(playing.diagnostics)};

    PropertyCopier copier(original, *playing.value, seed);
    std::vector<Outcome<std::size_t>> positions;
    positions.reserve(pairing.properties.size());
    for (const PairedProperty& property : pairing.properties) positions.push_back(copier.copy(*property.original));
    pairing.other = copier.other();
    pairing.otherIsHandWritten = !showsSteps(*other);
    for (std::size_t i = 0; i < positions.size(); ++i) {
        if (positions[i].value) {
            pairing.properties[i].other = &pairing.other->syntax.properties[*positions[i].value];
        } else {
            pairing.properties[i].obstacle = positions[i].diagnostics.front().message;
        }
    }
    for (const SafetyProperty& property : pairing.other->syntax.properties) {
        if (std::ranges::count(pairing.properties, &property, &PairedProperty::other) == 0)
            pairing.properties.push_back({nullptr, &property});
    }
    return {std::move(pairing), {}};
}

}  // namespace perdix::verification
