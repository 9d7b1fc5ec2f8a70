#include <algorithm>

#include "core/analysis/mechanisms.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {

std::optional<language::Revision> sendOnce(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    std::optional<language::Revision> result;

    for (const ComponentId id : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(id)) {
            if (!analysis::isSentOnce(analyses, ref)) continue;
            if (!result) result.emplace(program);
            Component& component = result->syntax.components[id];
            const Atom& source = *program.dynamicAtoms(program.rule(ref)).front();
            RuleWriter writer(*result, language::RuleRole::Mechanism, *source.relation());
            writer.write(component, R"(
                # The receiver keeps `${r}` for ever, so each fact is sent once.
                ${sent}(${x}) :+ ${r}(${x})
                ${sent}(${x}) :+ ${sent}(${x}))");
            component.rules[ref.index].body.emplace_back(
                Atom{.name = writer["sent"], .arguments = source.arguments, .negated = true});
        }
    }
    return result;
}

}  // namespace perdix::rewrite
