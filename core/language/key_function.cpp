#include "core/language/key_function.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/spelling.h"

namespace perdix {

std::set<std::size_t> KeyFunction::columns() const {
    std::set<std::size_t> found;
    if (isColumn()) found.insert(symbol.position);
    for (const KeyFunction& operand : operands) found.merge(operand.columns());
    return found;
}

std::size_t KeyFunction::size() const {
    std::size_t total = 1;
    for (const KeyFunction& operand : operands) total += operand.size();
    return total;
}

std::string toString(const KeyFunction& function, const std::vector<std::string>& attributes) {
    const Symbol& symbol = function.symbol;
    const auto calculates = [](const Symbol& one) {
        return one.kind == Symbol::Kind::Operation && one.op < Operator::MakeTuple;
    };
    std::vector<std::string> operands;
    for (const KeyFunction& operand : function.operands) {
        const std::string text = toString(operand, attributes);
        operands.push_back(calculates(symbol) && calculates(operand.symbol) ? "(" + text + ")" : text);
    }
    const std::string list = fmt::format("{}", fmt::join(operands, ", "));
    switch (symbol.kind) {
    case Symbol::Kind::Column: return attributes[symbol.position];
    case Symbol::Kind::Constant: return toString(symbol.constant);
    case Symbol::Kind::Item: return fmt::format("item{}({})", symbol.position + 1, list);
    case Symbol::Kind::Call: return fmt::format("{}({})", signatureOf(symbol.builtIn).name, list);
    case Symbol::Kind::Lookup: return fmt::format("{}({})", symbol.relation, list);
    case Symbol::Kind::Operation: break;
    }
    if (symbol.op == Operator::MakeTuple) return "(" + list + ")";
    if (symbol.op == Operator::MakeSet) return "{" + list + "}";
    if (isFunction(symbol.op))
        return fmt::format("{}({})", language::spell(language::functionSpellings, symbol.op), list);
    return symbol.op == Operator::Negate
               ? "-" + list
               : fmt::format("{} {} {}", operands[0], language::spell(language::binarySpellings, symbol.op),
                             operands[1]);
}

}  // namespace perdix
