#include "core/rewrite/expand/key_literals.h"

namespace perdix::rewrite {
namespace {

class KeySpeller {
public:
    KeySpeller(const std::vector<const Term*>& columns, Names& variables) : columns_(columns), variables_(variables) {}

    std::vector<KeyCase> spell(const KeyFunction& function) {
        Term key = termFor(function);
        cases_.insert(cases_.begin(), {std::move(literals_), std::move(key)});
        return std::move(cases_);
    }

private:
    Term termFor(const KeyFunction& function) {
        const Symbol& symbol = function.symbol;
        std::vector<Term> operands;
        operands.reserve(function.operands.size());
        for (const KeyFunction& operand : function.operands) operands.push_back(termFor(operand));
        if (symbol.kind == Symbol::Kind::Column) return *columns_[symbol.position];
        if (symbol.kind == Symbol::Kind::Constant) return {symbol.constant, {}};
        if (symbol.kind == Symbol::Kind::Operation) return {Operation{symbol.op, std::move(operands)}, {}};

        Term result = makeVariable(takeFreshName("key", variables_));
        std::vector<Term> row(symbol.width);
        if (symbol.kind == Symbol::Kind::Call) {
            literals_.emplace_back(makeBuiltIn(symbol.builtIn, {operands.front(), result}));
        } else if (symbol.kind == Symbol::Kind::Item) {
            row[symbol.position] = result;
            literals_.emplace_back(Comparison{
                Comparator::Bind, {Operation{Operator::MakeTuple, std::move(row)}, {}}, operands.front(), {}});
        } else {
            for (std::size_t i = 0; i < operands.size(); ++i) row[symbol.inputs[i]] = operands[i];
            // A fact for which the table has no row goes where the key 0 does.
            cases_.push_back({literals_, {Value{0}, {}}});
            cases_.back().literals.emplace_back(Atom{.name = symbol.relation, .arguments = row, .negated = true});
            row[symbol.position] = result;
            literals_.emplace_back(makeAtom(symbol.relation, std::move(row)));
        }
        return result;
    }

    const std::vector<const Term*>& columns_;
    Names& variables_;
    std::vector<Literal> literals_;
    std::vector<KeyCase> cases_;
};

}  // namespace

std::vector<KeyCase> spellKey(const KeyFunction& function, const std::vector<const Term*>& columns, Names& variables) {
    return KeySpeller(columns, variables).spell(function);
}

}  // namespace perdix::rewrite
