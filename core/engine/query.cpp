#include "core/engine/query.h"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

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

    /// Loads only the facts that the literals can read.
    void fill(Store& store, const Rule& rule, const Literals& literals, const Situation& situation) const {
        store.tickNumber = situation.tick;
        const Bindings fixed = fixedBy(rule, literals);
        const FactSource statics = sourceOf(querier_.staticFacts());
        std::uint64_t work = 1;
        for (const Literal* literal : literals) {
            const auto* atom = std::get_if<Atom>(literal);
            if (!atom || !atom->relation()) continue;
            const Relation& relation = program_.relations[*atom->relation()];
            Ledger& table = store.tables[tables_.at(*atom->relation())];
            const FactSource& source = relation.scope == Scope::Static ? statics : situation.factsLike;
            for (const Fact& fact : source(patternOf(*atom, fixed))) {
                if (relation.admits(fact)) table.add(toWords(fact.values, store.deployment, store.heap));
                ++work;
            }
        }
        for (const auto& [relation, table] : tables_) store.tables[table].resolve();
        *querier_.work_ += work;
    }

    IdVector<TableId, TablePlan> plans;

private:
    const Querier& querier_;
    const CheckedProgram& program_;
    std::map<RelationId, TableId> tables_;
};

/// Some literals of a rule, compiled, and with their facts loaded.
class Querier::Search {
public:
    Search(const Querier& querier, const Rule& rule, const Literals& literals, const Situation& situation)
        : executable_(*querier.executable_),
          rule_(rule),
          literals_(literals),
          tables_(querier),
          builder_(rule, plan_.slots, tables_),
          reads_(literals.size()) {
        std::vector<Goal> goals;
        for (std::size_t i = 0; i < literals.size(); ++i) {
            const auto* atom = std::get_if<Atom>(literals[i]);
            if (atom && !atom->negated && atom->relation()) {
                reads_[i] = builder_.addWholeRead(*atom, executable_.program().relations[*atom->relation()], goals);
            } else {
                builder_.addLiterals({literals[i]}, goals);
            }
        }
        bound_ = constantSlots(plan_);
        if (hasArithmetic(rule)) {
            std::set<Slot> bound = bound_;
            careful_ = orderGoals(goals, bound, tables_, {.careful = true});
        }
        fast_ = orderGoals(goals, bound_, tables_, {});
        store_.emplace(executable_, situation.node, tables_.plans);
        tables_.fill(*store_, rule, literals, situation);
        registers_.emplace(plan_, *store_);
    }

    std::vector<Match> matches(std::size_t limit) {
        std::vector<Match> found;
        const PipePtr onMatch = makePipe([&] {
            found.push_back({bindings(), facts()});
            return found.size() < limit;
        });
        run(Pipeline(fast_, *registers_, *onMatch));
        return found;
    }

    /// After `matches`. As in a node, a failed calculation counts only where the rest of the body holds.
    std::optional<Finding> fault() {
        if (!std::exchange(registers_->fault, std::nullopt)) return std::nullopt;
        const PipePtr goOn = makePipe([] { return true; });
        try {
            run(Pipeline(careful_, *registers_, *goOn, Care::Careful));
        } catch (ArithmeticFault fault) {
            return Finding{{{}, facts()}, fault};
        }
        return std::nullopt;
    }

private:
    void run(Pipeline pipeline) const {
        try {
            pipeline.run();
        } catch (const PastLimit& past) {
            const Limits& limits = executable_.program().limits;
            throw LimitFailure(rule_.range, past.limit == Limit::Memory
                                                ? "matching this body " + limits.memoryComplaint()
                                                : fmt::format("matching this body looks at more than {} million rows{}",
                                                              limits[past.limit], limitHint(past.limit)));
        }
    }

    Value valueOf(Slot slot) const { return store_->valueOf(registers_->words[slot], registers_->kindOf(slot)); }

    Bindings bindings() const {
        Bindings values;
        for (const auto& [name, slot] : builder_.variables()) {
            if (bound_.contains(slot)) values[name] = valueOf(slot);
        }
        return values;
    }

    std::vector<std::optional<Fact>> facts() const {
        std::vector<std::optional<Fact>> read(literals_.size());
        for (std::size_t i = 0; i < literals_.size(); ++i) {
            if (!reads_[i]) continue;
            Fact& fact = read[i].emplace(Fact{std::get<Atom>(*literals_[i]).name, {}});
            for (const Slot slot : *reads_[i]) fact.values.push_back(valueOf(slot));
        }
        return read;
    }

    const Executable& executable_;
    const Rule& rule_;
    Literals literals_;
    RulePlan plan_;
    Tables tables_;
    GoalBuilder builder_;
    /// For each literal that reads facts, the slots of their columns.
    std::vector<std::optional<Slots>> reads_;
    std::set<Slot> bound_;
    Instructions fast_;
    Instructions careful_;
    std::optional<Store> store_;
    std::optional<Registers> registers_;
};

FactSource sourceOf(const std::set<Fact>& facts) {
    return [&facts](const language::FactPattern& pattern) {
        std::vector<Fact> like;
        const Fact prefix = prefixOf(pattern);
        for (auto fact = facts.lower_bound(prefix); fact != facts.end() && beginsWith(*fact, prefix); ++fact) {
            if (pattern.matches(*fact)) like.push_back(*fact);
        }
        return like;
    };
}

Querier::Querier(ExecutablePtr executable) : executable_(std::move(executable)) {
    const Deployment& deployment = executable_->deployment();
    std::set<Fact> facts;
    for (Fact& fact : Node(executable_, deployment.instancesOf({}).front()).staticFacts())
        facts.insert(facts.end(), std::move(fact));
    for (const Relation& relation : executable_->program().relations) {
        if (!relation.lists) continue;
        for (const NodeId id : deployment.instancesOf(*relation.lists))
            facts.insert({relation.name, {{deployment[id].address}}});
    }
    staticFacts_ = std::make_shared<const std::set<Fact>>(std::move(facts));
}

std::vector<Match> Querier::matches(const Rule& rule, const Literals& literals, const Situation& situation,
                                    std::size_t limit) const {
    return Search(*this, rule, literals, situation).matches(limit);
}

std::optional<Finding> Querier::find(const Rule& rule, const Situation& situation) const {
    Search search(*this, rule, literalsOf(rule.body), situation);
    std::vector<Match> found = search.matches(1);
    return found.empty() ? search.fault() : Finding{std::move(found.front()), std::nullopt};
}

std::vector<std::vector<Value>> Querier::conclusions(const Rule& rule, const Situation& situation) const {
    Tables tables(*this);
    const TableId target = tables.plans.add({});
    const RulePlan plan = compileRule(executable_->program(), rule, {.target = target, .once = true}, tables);
    std::vector<TypeKind>& columns = tables.plans[target].columns;
    for (const Slot slot : plan.head) columns.push_back(plan.slots[slot].kind);

    Store store(*executable_, situation.node, tables.plans);
    tables.fill(store, rule, literalsOf(rule.body), situation);
    RuleMeter meter(1, false);
    RuleRunner(plan, store, meter).deriveAll();
    std::vector<std::vector<Value>> heads;
    const Table& rows = store.tables[target].rows;
    heads.reserve(rows.size());
    for (RowNumber row = 0; row < rows.size(); ++row)
        heads.push_back(toValues(rows[row], columns, store.deployment, store.heap));
    return heads;
}

}  // namespace perdix::engine
