#include "core/analysis/dependencies.h"

#include <fmt/format.h>

namespace perdix {

std::vector<Dependency> findDependencies(const Analyses& analyses, ComponentId component) {
    std::vector<Dependency> dependencies;
    for (const RelationId id : analyses.program().relations.ids()) {
        if (analyses.usage(component)[id].derivers.empty()) continue;
        const std::size_t arity = analyses.program().relations[id].arity();
        ColumnSet columns;
        while (columns.size() < arity) columns.insert(columns.size());
        for (std::size_t column = arity; column-- > 0;) {
            columns.erase(column);
            if (!atMostOneFact(analyses, component, id, columns, [](RelationId) { return false; }))
                columns.insert(column);
        }
        if (columns.size() < arity) dependencies.push_back({id, std::move(columns)});
    }
    return dependencies;
}

std::string toString(const Dependency& dependency, const CheckedProgram& program) {
    const Relation& relation = program.relations[dependency.relation];
    std::vector<std::string> from;
    std::vector<std::string> to;
    for (std::size_t column = 0; column < relation.arity(); ++column) {
        (dependency.determinant.contains(column) ? from : to).push_back(relation.attributes[column].name);
    }
    if (from.empty()) from.emplace_back("nothing");
    return fmt::format("{}: {} -> {}", relation.name, fmt::join(from, ", "), fmt::join(to, ", "));
}

}  // namespace perdix
