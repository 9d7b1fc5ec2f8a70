#include "core/engine/query.h"

#include <algorithm>
#include <stdexcept>

#include "core/engine/compile/rule_compiler.h"
#include "core/engine/evaluate/rule_runner.h"
#include "core/engine/node.h"

namespace perdix::engine {

/// The tables of one query, added as its plan asks for them.
class Querier::Tables : public TableCatalogue {
public:
    explicit Tables(const Querier& querier) : querier_(querier), program_(querier.executable_->program()) {}

    TableId tableOf(RelationId relation) override {
        const auto [entry, added] = tables_.try_emplace(relation, plans.size());
        if (added) {
            TablePlan& table = plans.emplace_back();
            for (const Attribute& attribute : program_.relations[relation].attributes)
                table.columns.push_back(attribute.type.kind);
        }
        return entry->second;
    }

    std::size_t indexOn(TableId table, const Columns& columns) override {
        plans[table].indexes.push_back(columns);
        return plans[table].indexes.size() - 1;
    }

    TableId projectionOf(TableId /*table*/, const Columns& /*columns*/, const RulePlan& /*reader*/) override {
        throw std::logic_error("a query runs once, and so follows no changes");
    }
    const TablePlan& planOf(TableId table) const override { return plans[table]; }
    std::optional<Columns> keyOf(TableId /*table*/) const override { return std::nullopt; }

    void fill(Store& store, const Situation& situation) const {
        store.tickNumber = situation.tick;
        for (const auto& [id, table] : tables_) {
            const Relation& relation = program_.relations[id];
            const bool isStatic = relation.scope == Scope::Static;
            for (const Fact& fact : isStatic ? querier_.staticFacts(relation) : situation.factsNamed(relation.name)) {
                if (relation.admits(fact)) store.tables[table].add(toWords(fact.values, store.deployment, store.heap));
            }
            store.tables[table].resolve();
        }
    }

    IdVector<TableId, TablePlan> plans;

private:
    const Querier& querier_;
    const CheckedProgram& program_;
    std::map<RelationId, TableId> tables_;
};

Querier::Querier(ExecutablePtr executable)
    : executable_(std::move(executable)),
      staticFacts_(Node(executable_, executable_->deployment().instancesOf({}).front()).staticFacts()) {}

std::vector<Fact> Querier::staticFacts(const Relation& relation) const {
    std::vector<Fact> facts;
    if (relation.lists) {
        const Deployment& deployment = executable_->deployment();
        for (const NodeId id : deployment.instancesOf(*relation.lists))
            facts.push_back({relation.name, {{deployment[id].address}}});
    } else {
        std::ranges::copy_if(staticFacts_, std::back_inserter(facts),
                             [&](const Fact& fact) { return relation.admits(fact); });
    }
    return facts;
}

std::vector<Match> Querier::matches(const Rule& rule, const Literals& literals, const Situation& situation,
                                    std::size_t limit) const {
    RulePlan plan;
    Tables tables(*this);
    GoalBuilder builder(rule, plan.slots, tables);
    std::vector<Goal> goals;
    std::vector<std::optional<Slots>> reads(literals.size());
    for (std::size_t i = 0; i < literals.size(); ++i) {
        const auto* atom = std::get_if<Atom>(literals[i]);
        if (atom && !atom->negated && atom->relation()) {
            reads[i] = builder.addWholeRead(*atom, executable_->program().relations[*atom->relation()], goals);
        } else {
            builder.addLiterals({literals[i]}, goals);
        }
    }
    std::set<Slot> bound = constantSlots(plan);
    const Instructions instructions = orderGoals(goals, bound, tables, {});

    Store store(*executable_, situation.node, tables.plans);
    tables.fill(store, situation);
    Registers registers(plan, store);
    const auto valueOf = [&](Slot slot) { return store.valueOf(registers.words[slot], registers.kindOf(slot)); };
    std::vector<Match> found;
    const PipePtr onMatch = makePipe([&] {
        Match& match = found.emplace_back();
        for (const auto& [name, slot] : builder.variables()) {
            if (bound.contains(slot)) match.bindings[name] = valueOf(slot);
        }
        match.facts.resize(literals.size());
        for (std::size_t i = 0; i < literals.size(); ++i) {
            if (!reads[i]) continue;
            Fact& fact = match.facts[i].emplace(Fact{std::get<Atom>(*literals[i]).name, {}});
            std::ranges::transform(*reads[i], std::back_inserter(fact.values), valueOf);
        }
        return found.size() < limit;
    });
    Pipeline(instructions, registers, *onMatch).run();
    return found;
}

std::vector<std::vector<Value>> Querier::conclusions(const Rule& rule, const Situation& situation) const {
    Tables tables(*this);
    const TableId target = tables.plans.add({});
    const RulePlan plan = compileRule(executable_->program(), rule, {.target = target, .once = true}, tables);
    std::vector<TypeKind>& columns = tables.plans[target].columns;
    for (const Slot slot : plan.head) columns.push_back(plan.slots[slot].kind);

    Store store(*executable_, situation.node, tables.plans);
    tables.fill(store, situation);
    RuleMeter meter(1, false);
    RuleRunner(plan, store, meter).deriveAll();
    std::vector<std::vector<Value>> heads;
    const Table& rows = store.tables[target].rows;
    heads.reserve(rows.size());
    for (RowNumber row = 0; row < rows.size(); ++row)
        heads.push_back(toValues(rows[row], columns, store.deployment, store.heap));
    return heads;
}

std::optional<Value> evaluate(const Term& term, const Bindings& bindings) {
    if (const auto* variable = term.as<Variable>()) {
        const auto found = bindings.find(variable->name);
        return found == bindings.end() ? std::nullopt : std::optional(found->second);
    }
    const auto* operation = term.as<Operation>();
    if (!operation) return constantOf(term);
    std::vector<Value> items;
    for (const Term& operand : operation->operands) {
        std::optional<Value> item = evaluate(operand, bindings);
        if (!item) return std::nullopt;
        items.push_back(std::move(*item));
    }
    if (operation->op == Operator::MakeTuple) return Value{Tuple{std::move(items)}};
    if (operation->op == Operator::MakeSet) return makeSet(std::move(items));
    const bool negates = operation->op == Operator::Negate;
    std::int64_t result = 0;
    if (calculate(negates ? Operator::Subtract : operation->op,
                  negates ? 0 : std::get<std::int64_t>(items.front().data), std::get<std::int64_t>(items.back().data),
                  result))
        return std::nullopt;
    return Value{result};
}

}  // namespace perdix::engine
