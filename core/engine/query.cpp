#include "core/engine/query.h"

#include "core/engine/evaluator.h"
#include "core/engine/matcher.h"
#include "core/engine/node.h"
#include "core/engine/rule_compiler.h"

namespace perdix {

/// The tables of one query, added as its plan asks for them.
class Querier::Tables : public TableCatalogue {
public:
    explicit Tables(const Querier& querier) : querier_(querier), program_(querier.executable_->program()) {}

    TableId tableOf(RelationId relation) override {
        const auto [entry, added] = tables_.try_emplace(relation, plan.tables.size());
        if (added) {
            TablePlan& table = plan.tables.emplace_back();
            for (const Attribute& attribute : program_.relations[relation].attributes)
                table.columns.push_back(attribute.type.kind);
        }
        return entry->second;
    }

    Volume volumeOf(RelationId /*relation*/) const override { return Volume::Transient; }

    std::size_t indexOn(TableId table, const Columns& columns) override {
        plan.tables[table].indexes.push_back(columns);
        return plan.tables[table].indexes.size() - 1;
    }

    void fill(Store& store, const Situation& situation) const {
        store.tickNumber = situation.tick;
        for (const auto& [id, table] : tables_) {
            const Relation& relation = program_.relations[id];
            const bool isStatic = relation.scope == Scope::Static;
            for (const Fact& fact : isStatic ? querier_.staticFacts(relation) : situation.factsNamed(relation.name)) {
                if (relation.admits(fact))
                    store.tables[table].insert(toWords(fact.values, store.deployment, store.heap));
            }
        }
    }

    ComponentPlan plan;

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
    GoalBuilder builder(rule, plan.slots);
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
    Tables tables(*this);
    std::set<Slot> bound = constantSlots(plan);
    const Instructions instructions = orderGoals(goals, bound, tables, {});

    Store store(*executable_, situation.node, tables.plan);
    tables.fill(store, situation);
    Frame frame(plan, store);
    std::vector<Match> found;
    const auto onMatch = [&] {
        Match& match = found.emplace_back();
        for (const auto& [name, slot] : builder.variables()) {
            if (bound.contains(slot)) match.bindings[name] = frame.valueOf(slot, store);
        }
        match.facts.resize(literals.size());
        for (std::size_t i = 0; i < literals.size(); ++i) {
            if (reads[i]) match.facts[i] = Fact{std::get<Atom>(*literals[i]).name, frame.valuesOf(*reads[i], store)};
        }
        return found.size() < limit;
    };
    Matcher<decltype(onMatch), OnFault::Skip>(instructions, frame, store, onMatch).run();
    return found;
}

std::vector<std::vector<Value>> Querier::conclusions(const Rule& rule, const Situation& situation) const {
    Tables tables(*this);
    std::vector<StratumPlan> strata(1);
    RulePlan& plan = strata.front().rules.emplace_back(compileRule(executable_->program(), rule, {}, tables));
    TablePlan target;
    for (const Slot slot : plan.head) target.columns.push_back(plan.slots[slot].kind);
    plan.target = tables.plan.tables.add(target);

    Store store(*executable_, situation.node, tables.plan);
    tables.fill(store, situation);
    Evaluator(strata, store).run();
    std::vector<std::vector<Value>> heads;
    const Table& rows = store.tables[plan.target];
    heads.reserve(rows.size());
    for (RowNumber row = 0; row < rows.size(); ++row)
        heads.push_back(toValues(rows[row], target.columns, store.deployment, store.heap));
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
    try {
        return Value{calculate(negates ? Operator::Subtract : operation->op,
                               negates ? 0 : std::get<std::int64_t>(items.front().data),
                               std::get<std::int64_t>(items.back().data))};
    } catch (ArithmeticFault) {
        return std::nullopt;
    }
}

}  // namespace perdix
