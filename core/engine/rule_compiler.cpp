#include "core/engine/rule_compiler.h"

#include <algorithm>
#include <ranges>

namespace perdix {
namespace {

bool uses(const Slots& slots, Slot slot) {
    return std::ranges::find(slots, slot) != slots.end();
}

/// Marks the scans whose results neither a later instruction nor `needed` uses.
void markExistenceTests(Instructions& instructions, Slots needed) {
    for (Instruction& instruction : std::views::reverse(instructions)) {
        if (auto* scan = std::get_if<Scan>(&instruction.action)) {
            scan->firstOnly = std::ranges::none_of(instruction.writes, [&](Slot slot) { return uses(needed, slot); });
        }
        needed.insert(needed.end(), instruction.reads.begin(), instruction.reads.end());
    }
}

/// Whether two matches always differ in one of these slots.
bool tellsMatchesApart(const std::vector<Goal>& goals, const Slots& slots, const RulePlan& plan) {
    return std::ranges::all_of(goals, [&](const Goal& goal) {
        const auto* call = std::get_if<CallGoal>(&goal.kind);
        if (!std::holds_alternative<ReadGoal>(goal.kind) && (!call || signatureOf(call->builtIn).functional))
            return true;
        return std::ranges::all_of(goal.operands, [&](const Operand& operand) {
            return operand && (uses(slots, *operand) || plan.slots[*operand].constant);
        });
    });
}

class RuleCompiler {
public:
    RuleCompiler(const CheckedProgram& program, const Rule& rule, TableCatalogue& catalogue)
        : program_(program), rule_(rule), catalogue_(catalogue), builder_(rule, plan_.slots) {}

    RulePlan compile(const std::set<RelationId>& recursive) {
        plan_.rule = &rule_;
        const Literals outer = sealedAtom(rule_) ? outsideSeal(rule_) : literalsOf(rule_.body);
        builder_.addLiterals(outer, body_);
        buildHead();
        if (sealedAtom(rule_)) buildSeal(outer);

        std::set<Slot> bound = constantSlots(plan_);
        plan_.body = order(body_, bound);
        plan_.finish = orderGoals(finish_, bound, catalogue_, {});
        if (plan_.seal) plan_.seal->inner = order(inner_, bound);
        for (const Goal& goal : body_) {
            const auto* read = std::get_if<ReadGoal>(&goal.kind);
            if (!read) continue;
            plan_.triggers.push_back(catalogue_.tableOf(read->relation));
            if (!recursive.contains(read->relation)) continue;
            bound = constantSlots(plan_);
            plan_.increments.push_back(orderGoals(body_, bound, catalogue_, {.increment = &goal}));
        }
        skipNeedlessWork();
        return std::move(plan_);
    }

private:
    BodyPlan order(const std::vector<Goal>& goals, std::set<Slot>& bound) {
        std::set<Slot> boundCarefully = bound;
        BodyPlan body{orderGoals(goals, bound, catalogue_, {}), {}};
        if (hasArithmetic(rule_)) body.careful = orderGoals(goals, boundCarefully, catalogue_, {.careful = true});
        return body;
    }

    TypeKind kindOfColumn(std::size_t column) const {
        return program_.relations[*rule_.head.relation()].attributes[column].type.kind;
    }

    void buildHead() {
        for (std::size_t column = 0; column < rule_.head.arguments.size(); ++column) {
            const Term& argument = rule_.head.arguments[column];
            const auto* aggregate = argument.as<Aggregate>();
            if (!aggregate) {
                plan_.head.push_back(plan_.group.emplace_back(*builder_.addTerm(argument, finish_)));
            } else if (aggregate->kind != AggregateKind::Seal) {
                AggregatePlan plan{aggregate->kind, {}, builder_.addSlot(kindOfColumn(column))};
                for (const Term& operand : aggregate->operands)
                    plan.operands.push_back(*builder_.addTerm(operand, finish_));
                plan_.head.push_back(plan.result);
                plan_.aggregates.push_back(std::move(plan));
            }
        }
        if (sealedAtom(rule_)) {
            plan_.seal.emplace().bundle = plan_.head.emplace_back(builder_.addSlot(TypeKind::Set));
        }
        if (rule_.destination)
            plan_.head.push_back(plan_.group.emplace_back(*builder_.addTerm(*rule_.destination, finish_)));
    }

    void buildSeal(const Literals& outer) {
        const Atom& sealed = *sealedAtom(rule_);
        Literals others = literalsOf(rule_.body);
        std::erase_if(others, [&](const Literal* literal) {
            return std::ranges::count(outer, literal) > 0 || std::get_if<Atom>(literal) == &sealed;
        });
        builder_.addLiterals(others, inner_);
        plan_.seal->columns = builder_.addWholeRead(sealed, program_.relations[*sealed.relation()], inner_);
    }

    void skipNeedlessWork() {
        for (AggregatePlan& aggregate : plan_.aggregates) {
            Slots counted = plan_.group;
            counted.insert(counted.end(), aggregate.operands.begin(), aggregate.operands.end());
            if (aggregate.kind == AggregateKind::Count && tellsMatchesApart(body_, counted, plan_)) {
                aggregate.kind = AggregateKind::CountMatches;
            }
        }
        if (findAggregate(rule_)) return;
        Slots needed = plan_.head;
        for (const Instruction& instruction : plan_.finish)
            needed.insert(needed.end(), instruction.reads.begin(), instruction.reads.end());
        markExistenceTests(plan_.body.fast, needed);
        for (Instructions& increment : plan_.increments) markExistenceTests(increment, needed);
    }

    const CheckedProgram& program_;
    const Rule& rule_;
    TableCatalogue& catalogue_;
    RulePlan plan_;
    GoalBuilder builder_;
    std::vector<Goal> body_;
    std::vector<Goal> finish_;
    std::vector<Goal> inner_;
};

}  // namespace

std::set<Slot> constantSlots(const RulePlan& plan) {
    std::set<Slot> slots;
    for (const Slot slot : plan.slots.ids()) {
        if (plan.slots[slot].constant) slots.insert(slot);
    }
    return slots;
}

RulePlan compileRule(const CheckedProgram& program, const Rule& rule, const std::set<RelationId>& recursive,
                     TableCatalogue& catalogue) {
    return RuleCompiler(program, rule, catalogue).compile(recursive);
}

}  // namespace perdix
