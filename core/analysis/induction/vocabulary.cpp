#include "core/analysis/induction/vocabulary.h"

namespace perdix::analysis {
namespace {

SymbolicValue tupleOf(const SymbolicValues& items) {
    SymbolicValue tuple{{TypeKind::Tuple}, cellsOf(items)};
    for (const SymbolicValue& item : items) tuple.type.parts.push_back(item.type);
    return tuple;
}

/// The type of a set's elements makes no difference to its one cell.
Type typeOfCell(TypeKind kind) {
    return {kind, std::vector<Type>(kind == TypeKind::Set ? 1 : 0)};
}

SymbolicValue oneOf(const smt::Formula& takesFirst, SymbolicValue first, const SymbolicValue& second) {
    for (std::size_t at = 0; at < first.cells.size(); ++at)
        first.cells[at] = smt::choice(takesFirst, first.cells[at], second.cells[at]);
    return first;
}

}  // namespace

smt::Numbers cellsOf(const SymbolicValues& values) {
    smt::Numbers cells;
    for (const SymbolicValue& value : values) cells.insert(cells.end(), value.cells.begin(), value.cells.end());
    return cells;
}

std::size_t widthOf(const Type& type) {
    if (type.kind != TypeKind::Tuple) return 1;
    std::size_t width = 0;
    for (const Type& part : type.parts) width += widthOf(part);
    return width;
}

SymbolicValue Vocabulary::valueOf(const Value& value) {
    if (const auto* integer = std::get_if<std::int64_t>(&value.data)) return {{}, {smt::constant(*integer)}};
    if (const auto* tuple = std::get_if<Tuple>(&value.data)) {
        SymbolicValues items;
        for (const Value& item : tuple->items) items.push_back(valueOf(item));
        return tupleOf(items);
    }
    if (!constants_.contains(value)) {
        const smt::Number cell = problem_.addFunction(0)({});
        for (const auto& [other, itsCell] : constants_)
            problem_.add(other < value ? smt::less({itsCell}, {cell}) : smt::less({cell}, {itsCell}));
        constants_.emplace(value, cell);
    }
    return {typeOfCell(kindOf(value)), {constants_.at(value)}};
}

smt::Number Vocabulary::apply(std::variant<Operator, BuiltIn> symbol, const SymbolicValues& arguments) {
    const SymbolicValue all = tupleOf(arguments);
    const auto [known, isNew] = functions_.try_emplace({symbol, toString(all.type)});
    if (isNew) known->second = problem_.addFunction(all.cells.size());
    return known->second(all.cells);
}

SymbolicValue Vocabulary::resultOf(Operator op, const SymbolicValues& operands) {
    const smt::Numbers cells = cellsOf(operands);
    switch (op) {
    case Operator::Add: return {{}, {cells.front() + cells.back()}};
    case Operator::Subtract: return {{}, {cells.front() - cells.back()}};
    case Operator::Negate: return {{}, {smt::constant(0) - cells.front()}};
    case Operator::MakeTuple: return tupleOf(operands);
    case Operator::Min: return oneOf(smt::less(operands[0].cells, operands[1].cells), operands[0], operands[1]);
    case Operator::Max: return oneOf(smt::less(operands[1].cells, operands[0].cells), operands[0], operands[1]);
    case Operator::MakeSet:
    case Operator::Union: return {typeOfCell(TypeKind::Set), {apply(op, operands)}};
    case Operator::Concat: return {typeOfCell(TypeKind::String), {apply(op, operands)}};
    case Operator::Multiply:
    case Operator::Divide:
    case Operator::Remainder:
    case Operator::Size: break;
    }
    return {{}, {apply(op, operands)}};
}

smt::Formula Vocabulary::gives(BuiltIn builtIn, const SymbolicValues& inputs, const smt::Number& output) {
    return smt::equal({apply(builtIn, inputs)}, {output});
}

smt::Formula Vocabulary::holds(const Literal& literal, const smt::Numbers& variables) {
    const auto [known, isNew] = literals_.try_emplace(&literal);
    if (isNew) known->second = problem_.addPredicate(variables.size());
    return known->second(variables);
}

}  // namespace perdix::analysis
