#include "core/engine/compile/rule_compiler.h"

#include <algorithm>
#include <utility>

#include "core/engine/compile/search_planner.h"

namespace perdix::engine {
namespace {

class RuleCompiler {
public:
    RuleCompiler(const CheckedProgram& program, const Rule& rule, TableCatalogue& catalogue)
        : program_(program), rule_(rule), catalogue_(catalogue), builder_(rule, plan_.slots, catalogue) {}

    RulePlan compile(const RuleContext& context) {
        plan_.rule = &rule_;
        plan_.forNextTick = rule_.kind == RuleKind::NextTick;
        const Literals outer = sealedAtom(rule_) ? outsideSeal(rule_) : literalsOf(rule_.body);
        builder_.addLiterals(outer, goals_.body);
        buildHead();
        if (sealedAtom(rule_)) buildSeal(outer);
        planSearches(plan_, std::move(goals_), context, catalogue_);
        return std::move(plan_);
    }

private:
    void addAggregate(const Aggregate& aggregate, std::size_t column) {
        const auto choice = std::ranges::find(plan_.aggregates, AggregateKind::Choose, &AggregatePlan::kind);
        AggregatePlan& plan = aggregate.kind == AggregateKind::Choose && choice != plan_.aggregates.end()
                                  ? *choice
                                  : plan_.aggregates.emplace_back(AggregatePlan{aggregate.kind});
        for (const Term& operand : aggregate.operands)
            plan.operands.push_back(*builder_.addTerm(operand, goals_.finish));
        const TypeKind kind = program_.relations[*rule_.head.relation()].attributes[column].type.kind;
        plan_.head.push_back(plan.results.emplace_back(builder_.addSlot(kind)));
    }

    void buildHead() {
        for (std::size_t column = 0; column < rule_.head.arguments.size(); ++column) {
            const Term& argument = rule_.head.arguments[column];
            const auto* aggregate = argument.as<Aggregate>();
            if (!aggregate) {
                plan_.head.push_back(plan_.group.emplace_back(*builder_.addTerm(argument, goals_.finish)));
            } else if (aggregate->kind != AggregateKind::Seal) {
                addAggregate(*aggregate, column);
            }
        }
        if (sealedAtom(rule_)) {
            plan_.seal.emplace().bundle = plan_.head.emplace_back(builder_.addSlot(TypeKind::Set));
        }
        if (rule_.destination)
            plan_.head.push_back(plan_.group.emplace_back(*builder_.addTerm(*rule_.destination, goals_.finish)));
    }

    void buildSeal(const Literals& outer) {
        const Atom& sealed = *sealedAtom(rule_);
        Literals others = literalsOf(rule_.body);
        std::erase_if(others, [&](const Literal* literal) {
            return std::ranges::count(outer, literal) > 0 || std::get_if<Atom>(literal) == &sealed;
        });
        builder_.addLiterals(others, goals_.inner);
        const Slots columns = builder_.addWholeRead(sealed, program_.relations[*sealed.relation()], goals_.inner);
        Goal pack{TupleGoal{}, {columns.begin(), columns.end()}};
        plan_.seal->item = *pack.operands.emplace_back(builder_.addSlot(TypeKind::Tuple));
        goals_.inner.push_back(std::move(pack));
    }

    const CheckedProgram& program_;
    const Rule& rule_;
    TableCatalogue& catalogue_;
    RulePlan plan_;
    GoalBuilder builder_;
    RuleGoals goals_;
};

}  // namespace

std::set<Slot> constantSlots(const RulePlan& plan) {
    std::set<Slot> slots;
    for (const Slot slot : plan.slots.ids()) {
        if (plan.slots[slot].constant) slots.insert(slot);
    }
    return slots;
}

RulePlan compileRule(const CheckedProgram& program, const Rule& rule, const RuleContext& context,
                     TableCatalogue& catalogue) {
    return RuleCompiler(program, rule, catalogue).compile(context);
}

RulePlan compileFused(const CheckedProgram& program, const Section& section, std::size_t position, RuleContext context,
                      TableCatalogue& catalogue) {
    FusedReader fused{std::exchange(context.position, position)};
    const Rule& reader = section.rules[fused.position];
    RulePlan plan = compileRule(program, section.rules[position], context, catalogue);

    GoalBuilder builder(reader, plan.slots, catalogue);
    std::vector<Goal> goals;
    Literals tests;
    for (const Literal* literal : literalsOf(reader.body)) {
        const auto* atom = std::get_if<Atom>(literal);
        if (!atom || *atom->relation() != *plan.rule->head.relation()) {
            tests.push_back(literal);
            continue;
        }
        for (std::size_t column = 0; column < plan.head.size(); ++column) {
            if (builder.adopt(atom->arguments[column], plan.head[column])) continue;
            if (const Operand argument = builder.addTerm(atom->arguments[column], goals))
                goals.push_back({EquateGoal{}, {plan.head[column], argument}});
        }
    }
    builder.addLiterals(tests, goals);
    Slots head;
    for (const Term& argument : reader.head.arguments) head.push_back(*builder.addTerm(argument, goals));

    std::set<Slot> bound = constantSlots(plan);
    bound.insert(plan.head.begin(), plan.head.end());
    fused.instructions = orderGoals(goals, bound, catalogue, {});
    plan.reader = std::move(fused);
    plan.head = std::move(head);
    plan.headsAreDistinct = false;
    return plan;
}

RulePlan compileProjection(TableId source, const Columns& columns, TableId target, const RulePlan& reader,
                           TableCatalogue& catalogue) {
    RulePlan plan{.rule = reader.rule};
    const std::vector<TypeKind> kinds = catalogue.planOf(source).columns;
    Goal read{ReadGoal{source}, std::vector<Operand>(kinds.size())};
    for (const std::size_t column : columns)
        read.operands[column] = plan.head.emplace_back(plan.slots.add({kinds[column]}));
    planSearches(plan, {.body = {read}}, {reader.position, target}, catalogue);
    return plan;
}

}  // namespace perdix::engine
