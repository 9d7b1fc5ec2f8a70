#include "core/analysis/induction/overlap.h"

#include "core/analysis/induction/symbolic_match.h"

namespace perdix::analysis {
namespace {

smt::Formula readsFact(const CheckedProgram& program, const Rule& rule, RelationId relation, const smt::Numbers& fact,
                       Vocabulary& vocabulary) {
    SymbolicMatch match(program, rule, vocabulary);
    std::vector<smt::Formula> ways;
    for (const Atom* atom : program.dynamicAtoms(rule)) {
        if (*atom->relation() == relation) ways.push_back(smt::equal(cellsOf(match.factOf(*atom)), fact));
    }
    // A seal is sent even where the rest of its body fails.
    Literals comparisons = sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body);
    std::erase_if(comparisons, [](const Literal* literal) { return std::holds_alternative<Atom>(*literal); });
    const smt::Formula holds = smt::allOf({smt::anyOf(ways), match.holds(comparisons, {})});
    return match.some(holds);
}

}  // namespace

bool mayReadSameFact(const CheckedProgram& program, const Rule& one, const Rule& other, RelationId relation) {
    smt::Problem problem;
    Vocabulary vocabulary(problem);
    SymbolicValues fact;
    for (const Attribute& attribute : program.relations[relation].attributes)
        fact.push_back(vocabulary.anyValue(attribute.type));
    const smt::Numbers cells = cellsOf(fact);
    problem.add(smt::exists(cells, smt::allOf({readsFact(program, one, relation, cells, vocabulary),
                                               readsFact(program, other, relation, cells, vocabulary)})));
    return !problem.isContradictory();
}

}  // namespace perdix::analysis
