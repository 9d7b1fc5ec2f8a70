#include "core/engine/compile/component_compiler.h"

#include <algorithm>

#include "core/engine/compile/fusion.h"
#include "core/engine/compile/rule_compiler.h"
#include "core/engine/compile/transience.h"
#include "core/language/check/strata.h"

namespace perdix::engine {
namespace {

class ComponentCompiler : private TableCatalogue {
public:
    ComponentCompiler(const Analyses& analyses, ComponentId id, const IdVector<ChannelId, Channel>& channels,
                      const CompileOptions& options)
        : analyses_(analyses),
          program_(analyses.program()),
          id_(id),
          component_(program_.component(id)),
          usage_(analyses.usage(id)),
          channels_(channels),
          transient_(transientRelations(program_, id, usage_)) {
        if (!options.showsEveryFact) fused_ = fusedAggregates(program_, usage_);
    }

    ComponentPlan compile() {
        compileSameTick(program_.syntax.statics, plan_.staticStrata);
        compileSameTick(component_, plan_.strata);
        compileOtherRules();
        connectDeclarations();
        connectInboxes();
        addBareStrata();
        trackWhatMaterialisedRulesRead();
        trackRecursionsAsAWhole();
        spareDuplicateChecks();
        plan_.readsTickNumber = std::ranges::any_of(component_.rules, readsTickNumber);
        return std::move(plan_);
    }

private:
    Retention retentionOf(RelationId id) const {
        if (program_.relations[id].scope == Scope::Static) return Retention::Static;
        if (usage_[id].persisted) return Retention::Persisted;
        const bool wiped = transient_.contains(id) && !usage_[id].carried;
        return wiped ? Retention::Wiped : Retention::Tracked;
    }

    /// A relation with one rule, which aggregates, has one fact for each group, unless its log brings back old ones.
    std::optional<Columns> groupColumnsOf(RelationId id) const {
        if (usage_[id].derivers.size() != 1 || usage_[id].isInput() || usage_[id].logged) return std::nullopt;
        const Rule& rule = program_.rule(usage_[id].derivers.front());
        if (!findAggregate(rule)) return std::nullopt;
        Columns columns;
        for (std::size_t column = 0; column < rule.head.arguments.size(); ++column) {
            if (!rule.head.arguments[column].as<Aggregate>()) columns.push_back(column);
        }
        return columns;
    }

    TableId tableOf(RelationId id) override {
        if (const auto known = tables_.find(id); known != tables_.end()) return known->second;
        TablePlan plan{.retention = retentionOf(id), .transient = transient_.contains(id)};
        for (const Attribute& attribute : program_.relations[id].attributes)
            plan.columns.push_back(attribute.type.kind);
        const TableId table = plan_.tables.add(std::move(plan));
        plan_.relations.push_back({id, table});
        if (const std::optional<Columns> key = groupColumnsOf(id)) keys_[table] = *key;
        return tables_[id] = table;
    }

    std::size_t indexOn(TableId table, const Columns& columns) override {
        std::vector<Columns>& indexes = plan_.tables[table].indexes;
        const auto position = static_cast<std::size_t>(std::ranges::find(indexes, columns) - indexes.begin());
        if (position == indexes.size()) indexes.push_back(columns);
        return position;
    }

    // The reader's stratum is not added yet, so the projection's comes before it.
    TableId projectionOf(TableId source, const Columns& columns, const RulePlan& reader) override {
        const auto [entry, added] = projections_.try_emplace({source, columns}, plan_.tables.size());
        if (!added) return entry->second;
        const TablePlan whole = plan_.tables[source];
        TablePlan part{.role = TableRole::Projection, .retention = whole.retention, .transient = whole.transient};
        for (const std::size_t column : columns) part.columns.push_back(whole.columns[column]);
        const TableId table = plan_.tables.add(std::move(part));
        plan_.strata.push_back({{compileProjection(source, columns, table, reader, *this)}, {table}});
        return table;
    }

    const TablePlan& planOf(TableId table) const override { return plan_.tables[table]; }

    std::optional<Columns> keyOf(TableId table) const override {
        const auto found = keys_.find(table);
        return found == keys_.end() ? std::nullopt : std::optional(found->second);
    }

    void track(TableId table) {
        if (plan_.tables[table].retention == Retention::Wiped) plan_.tables[table].retention = Retention::Tracked;
    }

    TableId outboxOf(const Rule& rule) {
        const RelationId relation = *rule.head.relation();
        const ChannelId channel = findChannel(channels_, relation, sealedAtom(rule) != nullptr);
        const auto known = std::ranges::find(plan_.outboxes, channel, &OutboxPlan::channel);
        if (known != plan_.outboxes.end()) return known->messages;
        TablePlan table{.columns = channels_[channel].columns, .role = TableRole::Outbox};
        table.columns.push_back(TypeKind::Address);
        const TableId messages = plan_.tables.add(std::move(table));
        plan_.outboxes.push_back({channel, messages, analyses_.repeats().onlyRepeatOutputs(relation)});
        return messages;
    }

    /// An aggregate's only rule is alone in its stratum.
    bool isFusedAway(const language::Stratum& stratum) const {
        return stratum.rules.size() == 1 &&
               std::ranges::any_of(fused_, [&](const auto& pair) { return pair.second == stratum.rules.front(); });
    }

    void compileSameTick(const Section& section, std::vector<StratumPlan>& strata) {
        for (const language::Stratum& stratum : language::stratify(section)) {
            RuleContext context{.once = &section != &component_};
            if (!context.once && isFusedAway(stratum)) continue;
            for (const RelationId relation : stratum.relations) context.stratum.insert(tableOf(relation));
            StratumPlan plan{.tables = {context.stratum.begin(), context.stratum.end()}};
            for (const std::size_t position : stratum.rules) {
                const Rule& rule = section.rules[position];
                context.position = position;
                context.target = tableOf(*rule.head.relation());
                const auto fused = context.once ? fused_.end() : fused_.find(position);
                plan.rules.push_back(fused == fused_.end()
                                         ? compileRule(program_, rule, context, *this)
                                         : compileFused(program_, section, fused->second, context, *this));
            }
            if (std::ranges::any_of(plan.rules, &RulePlan::cyclic)) {
                for (const TableId table : plan.tables) plan_.tables[table].recursive = true;
            }
            strata.push_back(std::move(plan));
        }
    }

    void compileOtherRules() {
        std::map<TableId, StratumPlan> byTarget;
        for (std::size_t position = 0; position < component_.rules.size(); ++position) {
            const Rule& rule = component_.rules[position];
            if (rule.kind == RuleKind::SameTick || isPersistence(rule)) continue;
            const bool sends = rule.kind == RuleKind::Message;
            const TableId target = sends ? outboxOf(rule) : tableOf(*rule.head.relation());
            StratumPlan& stratum = byTarget[target];
            stratum.rules.push_back(compileRule(program_, rule, {position, target}, *this));
            if (sends) stratum.tables = {target};
            if (stratum.rules.back().maintenance != Maintenance::OnInput) track(target);
        }
        for (auto& [target, stratum] : byTarget) plan_.strata.push_back(std::move(stratum));
    }

    void connectDeclarations() {
        for (const Declaration& declaration : component_.declarations) {
            const RelationId id = *program_.findRelation(id_, declaration.name);
            if (declaration.kind == DeclarationKind::Timer) {
                plan_.timers.add(
                    {id, declaration.name, declaration.period, declaration.longestPeriod.value_or(declaration.period)});
                plan_.timerTables.add(tableOf(id));
            } else if (declaration.kind == DeclarationKind::Log &&
                       std::ranges::count(plan_.logged, id, &RelationPlan::relation) == 0) {
                const bool isKept = usage_[id].carried && !transient_.contains(id);
                plan_.logged.push_back({{id, tableOf(id)}, isKept ? Durability::Carried : Durability::Replayed});
            }
        }
        if (const std::optional<RelationId> signal = program_.restartSignalOf(id_)) {
            plan_.restartSignal = tableOf(*signal);
            plan_.readsRestartSignal = !usage_[*signal].readers.empty();
        }
    }

    void connectInboxes() {
        const auto tableIfUsed = [&](RelationId id) {
            return usage_[id].readers.empty() && !usage_[id].logged ? std::nullopt : std::optional(tableOf(id));
        };
        for (const Channel& channel : channels_) {
            InboxPlan& inbox = plan_.inboxes.emplace_back(InboxPlan{tableIfUsed(channel.relation)});
            if (!channel.bundle) continue;
            inbox.sealing = program_.relations[channel.relation].sealing;
            inbox.marker = tableIfUsed(inbox.sealing->marker);
        }
    }

    /// A table without same-tick rules is complete when the tick begins.
    void addBareStrata() {
        std::set<TableId> covered;
        for (const auto* strata : {&plan_.staticStrata, &plan_.strata}) {
            for (const StratumPlan& stratum : *strata) covered.insert(stratum.tables.begin(), stratum.tables.end());
        }
        for (const TableId table : plan_.tables.ids()) {
            auto& strata = plan_.tables[table].retention == Retention::Static ? plan_.staticStrata : plan_.strata;
            if (!covered.contains(table)) strata.insert(strata.begin(), {{}, {table}});
        }
    }

    void trackWhatMaterialisedRulesRead() {
        for (const StratumPlan& stratum : plan_.strata) {
            for (const RulePlan& rule : stratum.rules) {
                if (isMaterialised(rule.maintenance))
                    std::ranges::for_each(rule.inputs, [this](TableId table) { track(table); });
            }
        }
    }

    void trackRecursionsAsAWhole() {
        const auto isWiped = [this](TableId table) { return plan_.tables[table].retention == Retention::Wiped; };
        for (const StratumPlan& stratum : plan_.strata) {
            if (!std::ranges::all_of(stratum.tables, isWiped))
                std::ranges::for_each(stratum.tables, [this](TableId table) { track(table); });
        }
    }

    /// A duplicate needs no check where one rule alone fills a table and gives none, nor in a received relation whose
    /// readers all check their own results.
    void spareDuplicateChecks() {
        std::map<TableId, std::vector<const RulePlan*>> sources;
        std::map<std::size_t, const RulePlan*> byPosition;
        for (const StratumPlan& stratum : plan_.strata) {
            for (const RulePlan& rule : stratum.rules)
                sources[rule.target].push_back(byPosition[rule.position] = &rule);
        }
        for (const auto& [table, rules] : sources)
            plan_.tables[table].unchecked =
                rules.size() == 1 && rules.front()->headsAreDistinct && !rules.front()->cyclic;
        const auto absorbsDuplicates = [&](RuleRef reader) {
            const auto found = byPosition.find(reader.index);
            return found != byPosition.end() && found->second->aggregates.empty() && !found->second->costly &&
                   plan_.tables[found->second->target].retention != Retention::Wiped;
        };
        for (const RelationPlan& relation : plan_.relations) {
            const RelationUsage& usage = usage_[relation.relation];
            if (usage.isInput() || program_.relations[relation.relation].scope == Scope::Sent)
                plan_.tables[relation.facts].unchecked =
                    usage.derivers.empty() && !usage.logged && std::ranges::all_of(usage.readers, absorbsDuplicates);
        }
        // After a restart, a rule may derive a fact that the log has brought back.
        for (const LogPlan& log : plan_.logged) plan_.tables[log.facts].unchecked = false;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId id_;
    const Component& component_;
    const ComponentUsage& usage_;
    const IdVector<ChannelId, Channel>& channels_;
    std::set<RelationId> transient_;
    std::map<std::size_t, std::size_t> fused_;
    ComponentPlan plan_;
    std::map<RelationId, TableId> tables_;
    std::map<std::pair<TableId, Columns>, TableId> projections_;
    std::map<TableId, Columns> keys_;
};

}  // namespace

ComponentPlan compileComponent(const Analyses& analyses, ComponentId id, const IdVector<ChannelId, Channel>& channels,
                               const CompileOptions& options) {
    return ComponentCompiler(analyses, id, channels, options).compile();
}

ChannelId findChannel(const IdVector<ChannelId, Channel>& channels, RelationId relation, bool bundle) {
    const auto found = std::ranges::find_if(
        channels, [&](const Channel& channel) { return channel.relation == relation && channel.bundle == bundle; });
    return ChannelId(static_cast<std::size_t>(found - channels.begin()));
}

}  // namespace perdix::engine
