#include <algorithm>

#include "core/analysis/growth.h"
#include "core/language/revision.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/rule_writer.h"

namespace perdix {

// A forwarder of transient facts sends each once as it is. A batch is worth sparing, since messages may wait for it.
bool isSentOnce(const Analyses& analyses, RuleRef ref) {
    const Rule& rule = analyses.program().rule(ref);
    const bool repeats =
        rule.origin == RuleOrigin::Forwarder && analyses.lifetimes(ref.component).of(rule).outlivesInput;
    if (!repeats && rule.origin != RuleOrigin::AcknowledgedBatch) return false;
    return std::ranges::all_of(analyses.valueFlow().receivers(ref), [&](const std::string& name) {
        return isOnlyAccumulated(analyses, *analyses.program().syntax.findComponent(name), *rule.head.relation());
    });
}

std::optional<Program> sendOnce(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    std::optional<Program> result;
    Names taken = takenNames(program);
    for (const ComponentId id : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(id)) {
            if (!isSentOnce(analyses, ref)) continue;
            if (!result) result = program.syntax;
            Component& component = result->components[id];
            const Atom& source = *program.dynamicAtoms(program.rule(ref)).front();
            RuleWriter writer(RuleOrigin::Mechanism, source.name, taken);
            writer.bind("r", source.name)
                .bindColumns(attributeNames(program.relations[*source.relation()]))
                .write(component, R"(
                # The receiver keeps `${r}` for ever, so each fact is sent once.
                ${sent}(${x}) :+ ${r}(${x})
                ${sent}(${x}) :+ ${sent}(${x}))");
            component.rules[ref.index].body.emplace_back(
                Atom{.name = writer["sent"], .arguments = source.arguments, .negated = true});
        }
    }
    return result;
}

}  // namespace perdix
