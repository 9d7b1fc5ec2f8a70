#include "core/generate/keyed_fragments.h"

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/engine/compile/rule_compiler.h"
#include "core/generate/plan_queries.h"
#include "core/generate/serial_columns.h"
#include "core/language/check/strata.h"

namespace perdix::generate {
namespace {

using engine::TableId;

/// Every rule runs for every entry with input, so a large fragment is better off in the engine.
constexpr std::size_t mostRulesOfFragment = 40;

/// The engine's static tables, and a transient one for each other relation. So every rule is planned as one search.
class FragmentCatalogue final : public engine::TableCatalogue {
public:
    FragmentCatalogue(const CheckedProgram& program, const engine::ComponentPlan& plan)
        : program_(program), plans_(plan.tables) {
        for (const engine::RelationPlan& relation : plan.relations) {
            if (program.relations[relation.relation].scope == Scope::Static)
                tables_[relation.relation] = relation.facts;
        }
    }

    TableId tableOf(RelationId relation) override {
        if (const auto known = tables_.find(relation); known != tables_.end()) return known->second;
        engine::TablePlan plan{.transient = true};
        for (const Attribute& attribute : program_.relations[relation].attributes)
            plan.columns.push_back(attribute.type.kind);
        return tables_[relation] = plans_.add(std::move(plan));
    }
    /// If the engine has no such index, this gives the number of those that it has.
    std::size_t indexOn(TableId table, const engine::Columns& columns) override {
        return static_cast<std::size_t>(std::ranges::find(plans_[table].indexes, columns) -
                                        plans_[table].indexes.begin());
    }
    TableId projectionOf(TableId /*table*/, const engine::Columns& /*columns*/,
                         const engine::RulePlan& /*reader*/) override {
        throw std::logic_error("only an incremental rule reads a projection");
    }
    const engine::TablePlan& planOf(TableId table) const override { return plans_[table]; }
    std::optional<engine::Columns> keyOf(TableId /*table*/) const override { return std::nullopt; }

    /// The target of every rule. With a real one, the planner would have some rules keep their rows in place.
    static TableId noTable() { return TableId(std::numeric_limits<std::uint32_t>::max()); }
    bool lacksIndexFor(const engine::Scan& scan) const {
        const engine::TablePlan& table = plans_[scan.table];
        return !table.transient && scan.access == engine::Access::Indexed && scan.index == table.indexes.size();
    }

private:
    const CheckedProgram& program_;
    IdVector<TableId, engine::TablePlan> plans_;
    std::map<RelationId, TableId> tables_;
};

bool isSimpleAggregate(const engine::AggregatePlan& aggregate) {
    using enum AggregateKind;
    return std::ranges::count(std::array{Count, CountMatches, Min, Max, Choose}, aggregate.kind) > 0;
}

class KeyedFinder {
public:
    KeyedFinder(const Executable& executable, const Analyses& analyses, ComponentId component, const Names& watched)
        : executable_(executable),
          program_(executable.program()),
          analyses_(analyses),
          component_(component),
          usage_(analyses.usage(component)),
          watched_(watched),
          strata_(language::stratify(program_.component(component))),
          serials_(serialColumnsOf(program_)) {}

    std::optional<KeyedFragment> tryFragment(const Fragment& candidate) const {
        const std::vector<RuleRef>& rules = candidate.rules;
        const auto keepsFacts = [this](RuleRef ref) { return program_.rule(ref).kind == RuleKind::NextTick; };
        if (rules.size() > mostRulesOfFragment || std::ranges::none_of(rules, keepsFacts) ||
            !std::ranges::all_of(rules, [this](RuleRef ref) { return suitsSharedTable(program_.rule(ref)); }))
            return std::nullopt;
        const FragmentKey key = keyOf(program_, candidate);
        if (!std::ranges::all_of(key, [this](const auto& pair) { return suitsSharedTable(pair.first); }))
            return std::nullopt;

        FragmentCatalogue catalogue(program_, executable_.plan(component_));
        KeyedFragment fragment;
        for (const auto& [relation, columns] : key)
            fragment.relations[catalogue.tableOf(relation)] = describe(relation, columns);
        const std::optional<std::vector<RuleRef>> order = inOrderOfRunning(rules);
        if (!order || !hasSmallEntries(fragment) || recoversState(rules)) return std::nullopt;
        for (auto& [table, relation] : fragment.relations) relation.copier = copierOf(relation, key);
        for (const RuleRef ref : *order) {
            if (std::ranges::any_of(fragment.relations, [&](const auto& pair) { return pair.second.copier == ref; }))
                continue;
            const KeyedRule& rule = fragment.rules.emplace_back(plan(ref, key, catalogue));
            if (!canRun(rule, catalogue) || !isLinearInEntry(rule.plan, fragment)) return std::nullopt;
        }
        const auto isReceived = [](const auto& pair) { return pair.second.channel.has_value(); };
        if (std::ranges::none_of(fragment.relations, isReceived) || !isIdle(fragment, rules)) return std::nullopt;
        return fragment;
    }

private:
    /// It must need a fact of an entry, since it runs only for entries.
    bool suitsSharedTable(const Rule& rule) const {
        return !sealedAtom(rule) && !watched_.contains(rule.head.name) &&
               !std::ranges::all_of(program_.dynamicAtoms(rule), &Atom::negated);
    }

    /// Only the engine takes bundles, timers and restarts, logs what is kept, and shows facts.
    bool suitsSharedTable(RelationId id) const {
        const Relation& relation = program_.relations[id];
        return !relation.sealing && !relation.marks && !usage_[id].timer &&
               !(usage_[id].logged && usage_[id].carried) && id != program_.restartSignalOf(component_) &&
               !watched_.contains(relation.name);
    }

    KeyedRelation describe(RelationId id, const engine::Columns& key) const {
        KeyedRelation relation{.id = id, .key = key, .isKept = usage_[id].carried, .isLogged = usage_[id].logged};
        for (std::size_t column = 0; column < program_.relations[id].arity(); ++column) {
            if (std::ranges::count(key, column) == 0) relation.rest.push_back(column);
        }
        if (usage_[id].received()) relation.channel = executable_.channelOf(id);
        return relation;
    }

    std::optional<RuleRef> copierOf(const KeyedRelation& relation, const FragmentKey& key) const {
        const RelationUsage& usage = usage_[relation.id];
        if (!relation.channel || usage.logged || !usage.derivers.empty() || usage.readers.size() != 1)
            return std::nullopt;
        const Rule& rule = program_.rule(usage.readers.front());
        if (rule.kind != RuleKind::SameTick || rule.body.size() != 1 || !usage_[*rule.head.relation()].carried ||
            !key.contains(*rule.head.relation()))
            return std::nullopt;
        const std::vector<Term>& arguments = std::get<Atom>(rule.body.front()).arguments;
        const auto isSameVariable = [](const Term& left, const Term& right) {
            return left.as<Variable>() && isVariable(right, left.as<Variable>()->name);
        };
        const bool copies = variablesOf(rule.head).size() == arguments.size() &&
                            std::ranges::equal(arguments, rule.head.arguments, isSameVariable) &&
                            key.at(*rule.head.relation()) == relation.key;
        return copies ? std::optional(usage.readers.front()) : std::nullopt;
    }

    /// Unset if some are recursive.
    std::optional<std::vector<RuleRef>> inOrderOfRunning(const std::vector<RuleRef>& rules) const {
        std::vector<RuleRef> order;
        for (const language::Stratum& stratum : strata_) {
            const auto isInStratum = [&](RuleRef ref) { return std::ranges::count(stratum.rules, ref.index) > 0; };
            if (std::ranges::none_of(rules, isInStratum)) continue;
            if (isRecursive(stratum, program_.component(component_))) return std::nullopt;
            std::ranges::copy_if(rules, std::back_inserter(order), isInStratum);
        }
        std::ranges::copy_if(rules, std::back_inserter(order),
                             [this](RuleRef ref) { return program_.rule(ref).kind != RuleKind::SameTick; });
        return order;
    }

    /// In any one entry, and not only while clients behave.
    bool hasFewRows(const KeyedRelation& relation) const {
        const auto isSerial = [&](std::size_t column) { return serials_.contains({relation.id, column}); };
        if (!usage_[relation.id].fromClients && std::ranges::any_of(relation.key, isSerial)) return true;
        const ValueFlow& flow = analyses_.valueFlow();
        const RelationUsage& usage = usage_[relation.id];
        const Rule* only =
            usage.derivers.size() == 1 && !relation.channel ? &program_.rule(usage.derivers.front()) : nullptr;
        return std::ranges::all_of(relation.rest, [&](std::size_t column) {
            return (only && only->head.arguments[column].as<Aggregate>()) ||
                   (flow.spreadOf(relation.id, column) == Spread::Few && !flow.mayHoldClient(relation.id, column));
        });
    }

    /// An entry has no index. So a join of two relations that may both have many rows there would take quadratic time.
    bool isLinearInEntry(const engine::RulePlan& rule, const KeyedFragment& fragment) const {
        return std::ranges::count_if(scansOf(rule), [&](const engine::Scan* scan) {
                   const auto found = fragment.relations.find(scan->table);
                   return found != fragment.relations.end() && scan->access != engine::Access::Exact &&
                          !hasFewRows(found->second);
               }) <= 1;
    }

    /// A guess, on which only the speed depends: each command has an entry of its own, or the rest has few values.
    bool hasSmallEntries(const KeyedFragment& fragment) const {
        const ValueFlow& flow = analyses_.valueFlow();
        return std::ranges::all_of(fragment.relations, [&](const auto& pair) {
            const KeyedRelation& relation = pair.second;
            const auto isOfCommand = [&](std::size_t column) {
                return flow.spreadOf(relation.id, column) == Spread::EveryCommand;
            };
            return (!relation.channel && !relation.isKept) || std::ranges::any_of(relation.key, isOfCommand) ||
                   hasFewRows(relation);
        });
    }

    /// The engine runs the first tick after a restart. So the logged facts must leave nothing behind in it.
    bool recoversState(const std::vector<RuleRef>& rules) const {
        std::set<RelationId> derived;
        const auto mayHold = [&](const Atom* atom) {
            return atom->negated || usage_[*atom->relation()].logged || derived.contains(*atom->relation());
        };
        for (std::size_t round = 0; round < rules.size(); ++round) {
            for (const RuleRef ref : rules) {
                const Rule& rule = program_.rule(ref);
                if (rule.kind == RuleKind::Message || !std::ranges::all_of(program_.dynamicAtoms(rule), mayHold))
                    continue;
                if (rule.kind == RuleKind::NextTick) return true;
                derived.insert(*rule.head.relation());
            }
        }
        return false;
    }

    KeyedRule plan(RuleRef ref, const FragmentKey& key, FragmentCatalogue& catalogue) const {
        const Rule& rule = program_.rule(ref);
        KeyedRule keyed{engine::compileRule(program_, rule, {ref.index, FragmentCatalogue::noTable()}, catalogue)};
        const auto& slots = keyed.plan.slots;
        for (const std::string& name : keyVariablesOf(program_, rule, key)) {
            const engine::Slot slot(std::ranges::find(slots, name, &engine::SlotInfo::name) - slots.begin());
            keyed.key.push_back(name.empty() ? std::nullopt : std::optional(slot));
        }
        if (rule.kind != RuleKind::Message && !key.contains(*rule.head.relation())) {
            const std::vector<engine::RelationPlan>& stored = executable_.plan(component_).relations;
            keyed.outlet = std::ranges::find(stored, *rule.head.relation(), &engine::RelationPlan::relation)->facts;
        }
        return keyed;
    }

    static bool canRun(const KeyedRule& rule, const FragmentCatalogue& catalogue) {
        const engine::RulePlan& plan = rule.plan;
        // A group that lacked a part of the key would span entries.
        const auto isInGroup = [&](std::optional<engine::Slot> slot) {
            return std::ranges::count(plan.group, slot) > 0;
        };
        return failsOnTheSpot(plan.whole) && !isTooLongToCompile(plan) &&
               std::ranges::all_of(plan.aggregates, isSimpleAggregate) &&
               (plan.aggregates.empty() || std::ranges::all_of(rule.key, isInGroup)) &&
               std::ranges::none_of(scansOf(plan),
                                    [&](const engine::Scan* scan) { return catalogue.lacksIndexFor(*scan); });
    }

    bool isIdle(const KeyedFragment& fragment, const std::vector<RuleRef>& rules) const {
        const analysis::Idleness shape(analyses_, component_, rules, analysis::ownInputs(analyses_, component_));
        const analysis::IdleProofs proofs(shape);
        // A logged fact that stayed true would be logged again with each input.
        const auto isLoggedOnce = [&](const auto& pair) {
            return !pair.second.isLogged || proofs.needsInput(pair.second.id);
        };
        // The tick without input is left out, so it must have nothing to add.
        const auto addsOnlyOnInput = [&](const KeyedRule& rule) {
            return !rule.outlet || proofs.needsInput(*rule.plan.rule);
        };
        return std::ranges::all_of(fragment.rules, addsOnlyOnInput) &&
               proofs.nonQuiescentRules(analysis::Asking::UntilOneFails).empty() &&
               std::ranges::all_of(fragment.relations, isLoggedOnce);
    }

    const Executable& executable_;
    const CheckedProgram& program_;
    const Analyses& analyses_;
    ComponentId component_;
    const ComponentUsage& usage_;
    const Names& watched_;
    std::vector<language::Stratum> strata_;
    SerialColumns serials_;
};

}  // namespace

const KeyedRelation& KeyedFragment::relation(RelationId id) const {
    return std::ranges::find(relations, id, [](const auto& pair) { return pair.second.id; })->second;
}

std::vector<KeyedFragment> findKeyedFragments(const Executable& executable, const Analyses& analyses,
                                              ComponentId component, const Names& watched) {
    const KeyedFinder finder(executable, analyses, component, watched);
    const CheckedProgram& program = executable.program();
    std::set<RelationId> persisted;
    for (const RelationId id : program.relations.ids()) {
        if (analyses.usage(component)[id].persisted) persisted.insert(id);
    }
    std::vector<KeyedFragment> found;
    const auto add = [&](const Fragment& candidate) {
        std::optional<KeyedFragment> fragment = finder.tryFragment(candidate);
        if (fragment) found.push_back(std::move(*fragment));
        return fragment.has_value();
    };
    for (const Fragment& whole : fragmentsOf(program, program.rulesOf(component))) {
        if (add(whole)) continue;
        for (const Fragment& part : fragmentsOf(program, whole.rules, persisted)) {
            if (part.rules.size() < whole.rules.size()) add(part);
        }
    }
    return found;
}

}  // namespace perdix::generate
