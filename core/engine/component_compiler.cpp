#include "core/engine/component_compiler.h"

#include <algorithm>

#include "core/engine/rule_compiler.h"
#include "core/language/strata.h"

namespace perdix {
namespace {

class ComponentCompiler : private TableCatalogue {
public:
    ComponentCompiler(const Analyses& analyses, ComponentId id, const IdVector<ChannelId, Channel>& channels)
        : analyses_(analyses), program_(analyses.program()), id_(id), usage_(analyses.usage(id)), channels_(channels) {}

    ComponentPlan compile() {
        const Component& component = program_.component(id_);
        plan_.staticStrata = compileSameTick(program_.syntax.statics);
        plan_.strata = compileSameTick(component);
        StratumPlan last;
        for (const Rule& rule : component.rules) {
            plan_.readsTickNumber = plan_.readsTickNumber || readsTickNumber(rule);
            if (rule.kind == RuleKind::SameTick || isPersistence(rule)) continue;
            RulePlan& plan = last.rules.emplace_back(compileRule(program_, rule, {}, *this));
            plan.position = static_cast<std::size_t>(&rule - component.rules.data());
            plan.target = rule.kind == RuleKind::Message ? outboxOf(rule) : nextTableOf(*rule.head.relation());
        }
        plan_.strata.push_back(std::move(last));
        connectDeclarations(component);
        connectInboxes();
        // The two tables of a relation swap between ticks, so they need the same indexes.
        for (const RelationPlan& relation : plan_.relations) {
            if (relation.next) plan_.tables[*relation.next] = plan_.tables[relation.facts];
        }
        return std::move(plan_);
    }

private:
    RelationPlan& planOf(RelationId id) {
        const auto [entry, added] = positions_.try_emplace(id, plan_.relations.size());
        if (added) {
            TablePlan table;
            for (const Attribute& attribute : program_.relations[id].attributes)
                table.columns.push_back(attribute.type.kind);
            const bool isStatic = program_.relations[id].scope == Scope::Static;
            plan_.relations.push_back({.relation = id,
                                       .facts = plan_.tables.add(std::move(table)),
                                       .lasting = isStatic || usage_[id].persisted,
                                       .isStatic = isStatic});
        }
        return plan_.relations[entry->second];
    }

    TableId tableOf(RelationId relation) override { return planOf(relation).facts; }

    Volume volumeOf(RelationId relation) const override {
        if (program_.relations[relation].scope == Scope::Static) return Volume::Static;
        return usage_[relation].carried ? Volume::Carried : Volume::Transient;
    }

    std::size_t indexOn(TableId table, const Columns& columns) override {
        std::vector<Columns>& indexes = plan_.tables[table].indexes;
        const auto position = static_cast<std::size_t>(std::ranges::find(indexes, columns) - indexes.begin());
        if (position == indexes.size()) indexes.push_back(columns);
        return position;
    }

    TableId addTableLike(TableId table) { return plan_.tables.add({plan_.tables[table].columns, {}}); }

    TableId nextTableOf(RelationId id) {
        RelationPlan& relation = planOf(id);
        if (!relation.next) relation.next = addTableLike(relation.facts);
        return *relation.next;
    }

    TableId outboxOf(const Rule& rule) {
        const RelationId relation = *rule.head.relation();
        const ChannelId channel = findChannel(channels_, relation, sealedAtom(rule) != nullptr);
        const auto known = std::ranges::find(plan_.outboxes, channel, &OutboxPlan::channel);
        if (known != plan_.outboxes.end()) return known->messages;
        TablePlan table{channels_[channel].columns, {}};
        table.columns.push_back(TypeKind::Address);
        const TableId messages = plan_.tables.add(std::move(table));
        plan_.outboxes.push_back(
            {channel, messages, addTableLike(messages), analyses_.repeats().onlyRepeatOutputs(relation)});
        return messages;
    }

    std::vector<StratumPlan> compileSameTick(const Section& section) {
        std::vector<StratumPlan> strata;
        for (const Stratum& stratum : stratify(section)) {
            StratumPlan plan;
            for (const std::size_t index : stratum.rules) {
                const Rule& rule = section.rules[index];
                plan.rules.push_back(compileRule(program_, rule, stratum.relations, *this));
                plan.rules.back().position = index;
                plan.rules.back().target = tableOf(*rule.head.relation());
            }
            if (std::ranges::any_of(plan.rules, [](const RulePlan& rule) { return !rule.increments.empty(); })) {
                for (const RelationId relation : stratum.relations) plan.recursive.push_back(tableOf(relation));
            }
            strata.push_back(std::move(plan));
        }
        return strata;
    }

    void connectDeclarations(const Component& component) {
        for (const Declaration& declaration : component.declarations) {
            const RelationId id = *program_.findRelation(id_, declaration.name);
            if (declaration.kind == DeclarationKind::Timer) {
                plan_.timers.add({id, declaration.name, declaration.period});
                plan_.timerTables.add(tableOf(id));
            } else if (declaration.kind == DeclarationKind::Log) {
                const TableId logged = addTableLike(tableOf(id));
                planOf(id).logged = logged;
            }
        }
    }

    void connectInboxes() {
        const auto tableIfUsed = [&](RelationId id) {
            return usage_[id].readers.empty() && !usage_[id].logged ? std::nullopt : std::optional(tableOf(id));
        };
        for (const Channel& channel : channels_) {
            plan_.inboxes.add(
                {tableIfUsed(channel.relation),
                 channel.bundle ? tableIfUsed(program_.relations[channel.relation].sealing->marker) : std::nullopt});
        }
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId id_;
    const ComponentUsage& usage_;
    const IdVector<ChannelId, Channel>& channels_;
    ComponentPlan plan_;
    std::map<RelationId, std::size_t> positions_;
};

}  // namespace

ComponentPlan compileComponent(const Analyses& analyses, ComponentId id, const IdVector<ChannelId, Channel>& channels) {
    return ComponentCompiler(analyses, id, channels).compile();
}

ChannelId findChannel(const IdVector<ChannelId, Channel>& channels, RelationId relation, bool bundle) {
    const auto found = std::ranges::find_if(
        channels, [&](const Channel& channel) { return channel.relation == relation && channel.bundle == bundle; });
    return ChannelId(static_cast<std::size_t>(found - channels.begin()));
}

}  // namespace perdix
