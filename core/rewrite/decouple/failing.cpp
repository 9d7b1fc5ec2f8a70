#include "core/rewrite/decouple/failing.h"

#include <algorithm>

#include "core/language/terms.h"

namespace perdix::rewrite {
namespace {

bool operationMayFail(const Operation& operation) {
    const auto varies = [](const Term& term) { return !constantOf(term); };
    switch (operation.op) {
    case Operator::Divide:
    case Operator::Remainder: return varies(operation.operands.back());
    case Operator::Multiply: return std::ranges::any_of(operation.operands, varies);
    case Operator::Add:
    case Operator::Subtract: return std::ranges::all_of(operation.operands, varies);
    default: return false;
    }
}

}  // namespace

bool mayFail(const Rule& rule) {
    bool fails = findAggregate(rule, AggregateKind::Sum) != nullptr;
    forEachTerm(rule, [&](const Term& term) {
        if (const auto* operation = term.as<Operation>()) fails = fails || operationMayFail(*operation);
    });
    return fails;
}

}  // namespace perdix::rewrite
