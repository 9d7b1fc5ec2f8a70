#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/key_constraints.h"
#include "core/language/revision.h"
#include "core/rewrite/decouple/division.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/expand/key_literals.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/rule_writer.h"

namespace perdix {
namespace {

/// The rule, once for each case of the key, firing only on the partition that owns that.
void addOwned(const Rule& rule, const KeyFunction& key, const std::vector<const Term*>& columns,
              std::vector<Rule>& rules) {
    Names variables = variablesOf(rule);
    const Term here = makeVariable(takeFreshName("here", variables));
    Comments comments = rule.comments;
    for (KeyCase& one : spellKey(key, columns, variables)) {
        Rule& owned = rules.emplace_back(rule);
        owned.comments = std::exchange(comments, {});
        std::ranges::move(one.literals, std::back_inserter(owned.body));
        owned.body.emplace_back(makeBuiltIn(BuiltIn::PhysicalAddress, {here}));
        owned.body.emplace_back(makeBuiltIn(BuiltIn::Partition, {here, std::move(one.key), here}));
    }
}

class Coordination {
public:
    Coordination(const Analyses& analyses, ComponentId id, Program& result, Names& taken)
        : analyses_(analyses),
          program_(analyses.program()),
          id_(id),
          result_(result),
          partitions_(result.components[id]),
          taken_(taken) {
        for (const std::string& name : *partitions_.replicated) {
            const std::optional<RelationId> input = program_.findRelation(id, name);
            if (input && analyses.usage(id)[*input].isInput()) replicated_.insert(*input);
        }
    }

    /// Senders' rules are changed where they stand, so this must come before any component's rules are placed.
    std::optional<Component> takeReplicatedInputs() {
        if (std::ranges::all_of(replicated_,
                                [this](RelationId input) { return analyses_.usage(id_)[input].stream.has_value(); }))
            return std::nullopt;
        Component coordinator;
        coordinator.name = takeFreshName(partitions_.identity() + "Coordinator", taken_);
        coordinator.instances = partitions_.instances;
        coordinator.standsFor = partitions_.identity();
        coordinator.range = partitions_.range;
        coordinator.comments.before = {
            fmt::format("# Puts in order the inputs that every partition of `{}` needs.", partitions_.name)};
        for (const RelationId input : replicated_) {
            redirectSenders(analyses_, id_, input, coordinator.name, result_);
            const Relation& relation = program_.relations[input];
            const auto isItsTimer = [&](const Declaration& one) {
                return one.kind == DeclarationKind::Timer && one.name == relation.name;
            };
            std::ranges::copy_if(partitions_.declarations, std::back_inserter(coordinator.declarations), isItsTimer);
            std::erase_if(partitions_.declarations, isItsTimer);
            RuleWriter writer(RuleOrigin::CoordinatedBatch, relation.name, taken_);
            writer.bind("r", relation.name)
                .bindColumns(attributeNames(relation))
                .write(coordinator, R"(
                # Puts `${r}` into this tick's batch for every partition.
                ${ordered}@me(${x}) :~ ${r}(${x}), $self(me))")
                .redirects = {{partitions_.identity(), partitions_.name}};
            partitions_.replicated->insert(writer["ordered"]);
            writer
                .write(partitions_, R"(
                # `${r}` comes from the coordinator.
                ${r}(${x}) :- ${ordered}(${x}))")
                .origin = RuleOrigin::Alias;
        }
        return coordinator;
    }

    void placeRules() {
        const CoPartitioningFinder finder(analyses_, {id_, true, replicated_}, id_);
        std::vector<Rule> rules = std::exchange(partitions_.rules, {});
        for (std::size_t index = 0; index < rules.size(); ++index) {
            const CoPartitioning constraint =
                index < program_.component(id_).rules.size() ? finder.constraintOf({id_, index}) : CoPartitioning();
            Rule& rule = rules[index];
            rule.sealsShare = constraint.firing == Firing::Shares && !replicated_.empty();
            if (constraint.firing == Firing::One) {
                addOwned(rule, {{.kind = Symbol::Kind::Constant}, {}}, {}, partitions_.rules);
            } else if (const KeyFunction* key = constraint.firing == Firing::Owner ? ownerKeyOf(constraint) : nullptr) {
                addOwned(rule, *key, constraint.members.front().terms, partitions_.rules);
            } else {
                partitions_.rules.push_back(std::move(rule));
            }
        }
    }

private:
    /// A forced step may have none.
    const KeyFunction* ownerKeyOf(const CoPartitioning& constraint) const {
        const auto key = partitions_.keys->find(program_.relations[constraint.members.front().relation].name);
        return key != partitions_.keys->end() &&
                       isComputable(program_.rule(constraint.rule), constraint.members.front(), key->second)
                   ? &key->second
                   : nullptr;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId id_;
    Program& result_;
    Component& partitions_;
    Names& taken_;
    std::set<RelationId> replicated_;
};

}  // namespace

std::optional<Program> addCoordinators(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    if (std::ranges::none_of(program.syntax.components,
                             [](const Component& one) { return one.replicated.has_value(); }))
        return std::nullopt;
    Program result = program.syntax;
    Names taken = takenNames(program);
    std::vector<Coordination> coordinations;
    std::map<ComponentId, Component, std::greater<>> coordinators;
    for (const ComponentId id : program.syntax.components.ids()) {
        if (!program.component(id).replicated) continue;
        if (std::optional<Component> coordinator =
                coordinations.emplace_back(analyses, id, result, taken).takeReplicatedInputs())
            coordinators.emplace(id, std::move(*coordinator));
    }
    for (Coordination& coordination : coordinations) coordination.placeRules();
    for (auto& [id, coordinator] : coordinators)
        result.components.insert(result.components.begin() + id.index + 1, std::move(coordinator));
    return result;
}

}  // namespace perdix
