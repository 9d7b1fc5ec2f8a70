#pragma once

#include <map>

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::language {

/// The section above the first component, or a component.
using SectionId = std::optional<ComponentId>;

/// Finds every relation that a program defines, with its scope, arity and attribute names, and looks names up.
class RelationTable {
public:
    /// Fills `program.relations`.
    RelationTable(CheckedProgram& program, Diagnostics& diagnostics);

    /// A relation that the program declares or derives.
    std::optional<RelationId> findDefined(SectionId section, const std::string& name) const;
    /// A component's list of instances, or a `…Sealed` relation.
    std::optional<RelationId> findGenerated(const std::string& name) const;
    /// Each component's own relation of this name.
    std::vector<RelationId> findLocals(const std::string& name) const;
    std::vector<std::string> visibleNames(SectionId section) const;

private:
    void defineShared();
    void defineLocals(ComponentId id);
    void define(SectionId section, Scope scope, const std::string& name, std::vector<std::string> attributes,
                const SourceRange& range);
    void defineSeal(const Rule& rule);
    void nameAttributes();

    CheckedProgram& program_;
    Diagnostics& diagnostics_;
    std::map<std::string, RelationId> shared_;
    std::map<std::string, RelationId> generated_;
    IdVector<ComponentId, std::map<std::string, RelationId>> locals_;
};

}  // namespace perdix::language
