#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/key_constraints.h"
#include "core/analysis/mechanisms.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/expand/key_literals.h"
#include "core/rewrite/forwarding.h"
#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {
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
    Coordination(const Analyses& analyses, ComponentId id, language::Revision& result)
        : analyses_(analyses),
          program_(analyses.program()),
          id_(id),
          result_(result),
          partitions_(result.syntax.components[id]),
          partitioning_(*result.placement.partitioningOf(partitions_.uid)),
          replicated_(analysis::replicatedInputs(analyses, id, partitioning_)),
          finder_(analyses, {id, true, replicated_}, id) {}

    /// Unset if the component needs no coordinator.
    std::optional<Component> takeReplicatedInputs() {
        if (!analysis::needsCoordinator(analyses_.usage(id_), replicated_)) return std::nullopt;
        Component coordinator;
        coordinator.name = result_.freshName(partitions_.identity() + "Coordinator");
        coordinator.uid =
            result_.addComponent(coordinator.name, {language::ComponentRole::Coordinator, partitions_.uid});
        coordinator.instances = partitions_.instances;
        coordinator.standsFor = partitions_.identity();
        coordinator.range = partitions_.range;
        coordinator.comments.before = {
            fmt::format("# Puts in order the inputs that every partition of `{}` needs.", partitions_.name)};
        channel_ = {.from = coordinator.uid,
                    .to = partitions_.uid,
                    .addressed = coordinator.identity(),
                    .ordering = language::Ordering::Total,
                    .awaitsLogs = finder_.logsReplicatedInputByKey()};
        for (const RelationId input : replicated_) {
            redirectSenders(analyses_, id_, input, coordinator.uid, result_.placement);
            const auto isItsTimer = [&](const Declaration& one) {
                return one.kind == DeclarationKind::Timer && program_.findRelation(id_, one.name) == input;
            };
            std::ranges::copy_if(partitions_.declarations, std::back_inserter(coordinator.declarations), isItsTimer);
            std::erase_if(partitions_.declarations, isItsTimer);
            RuleWriter writer(result_, language::RuleRole::Packer, input);
            const Rule& packer = writer.write(coordinator, R"(
                # Puts `${r}` into this tick's batch for every partition.
                ${ordered}@me(${x}) :~ ${r}(${x}), $self(me))");
            channel_->rules.insert(packer.uid);
            partitioning_.replicated->insert(result_.addedRelation(writer["ordered"]));
            writer.write(partitions_, language::RuleRole::Alias, R"(
                # `${r}` comes from the coordinator.
                ${r}(${x}) :- ${ordered}(${x}))");
            if (!finder_.isReplicated(input)) keepOwnedFacts(input);
        }
        return coordinator;
    }

    /// Keeps the rules that could fire on every partition to one, and connects the coordinator.
    void placeRules() {
        std::vector<Rule> rules = std::exchange(partitions_.rules, {});
        for (std::size_t index = 0; index < rules.size(); ++index) {
            const analysis::CoPartitioning constraint = index < program_.component(id_).rules.size()
                                                            ? finder_.constraintOf({id_, index})
                                                            : analysis::CoPartitioning();
            Rule& rule = rules[index];
            if (constraint.firing == analysis::Firing::Shares && channel_) channel_->gatheredSeals.insert(rule.uid);
            if (constraint.firing == analysis::Firing::One) {
                addOwned(rule, {{.kind = Symbol::Kind::Constant}, {}}, {}, partitions_.rules);
            } else if (const KeyFunction* key =
                           constraint.firing == analysis::Firing::Owner ? ownerKeyOf(constraint) : nullptr) {
                addOwned(rule, *key, constraint.members.front().terms, partitions_.rules);
            } else {
                partitions_.rules.push_back(std::move(rule));
            }
        }
        if (channel_) result_.placement.connect(*channel_);
    }

private:
    /// The input also depends on a keyed one, so it has a key. The rule that was written last takes it in.
    void keepOwnedFacts(RelationId input) {
        const auto key = partitioning_.keys.find(program_.relations[input].uid);
        if (key == partitioning_.keys.end()) return;
        const Rule alias = std::move(partitions_.rules.back());
        partitions_.rules.pop_back();
        addOwned(alias, key->second, argumentsOf(alias.head), partitions_.rules);
    }

    /// A forced step may have none.
    const KeyFunction* ownerKeyOf(const analysis::CoPartitioning& constraint) const {
        const auto key = partitioning_.keys.find(program_.relations[constraint.members.front().relation].uid);
        return key != partitioning_.keys.end() &&
                       analysis::isComputable(program_.rule(constraint.rule), constraint.members.front(), key->second)
                   ? &key->second
                   : nullptr;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId id_;
    language::Revision& result_;
    Component& partitions_;
    language::Partitioning& partitioning_;
    std::set<RelationId> replicated_;
    analysis::CoPartitioningFinder finder_;
    /// From the coordinator, if there is one.
    std::optional<language::Placement::Channel> channel_;
};

}  // namespace

std::optional<language::Revision> addCoordinators(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    std::vector<ComponentId> partial = program.syntax.components.ids();
    std::erase_if(partial, [&](ComponentId id) {
        const language::Partitioning* partitioning = language::partitioningOf(program, id);
        return !partitioning || !partitioning->replicated;
    });
    if (partial.empty()) return std::nullopt;

    language::Revision result(program);
    std::map<ComponentId, Component, std::greater<>> coordinators;
    for (const ComponentId id : partial) {
        Coordination coordination(analyses, id, result);
        if (std::optional<Component> coordinator = coordination.takeReplicatedInputs())
            coordinators.emplace(id, std::move(*coordinator));
        coordination.placeRules();
    }
    auto& components = result.syntax.components;
    for (auto& [id, coordinator] : coordinators)
        components.insert(components.begin() + id.index + 1, std::move(coordinator));
    return result;
}

}  // namespace perdix::rewrite
