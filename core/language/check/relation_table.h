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

    /// A relation of the observer, or `crashed`.
    std::optional<RelationId> findObserved(const std::string& name) const;
    /// What `r@n(…)` reads. It is added if this is its first use.
    RelationId locate(RelationId relation);

private:
    void defineShared();
    void defineLocals(ComponentId id);
    void define(SectionId section, Scope scope, const std::string& name, std::vector<std::string> attributes,
                const SourceRange& range);
    void defineSeal(const Rule& rule);
    void defineRestartSignals();
    void defineObserved();
    void defineObserved(const std::string& name, const std::vector<std::string>& attributes, const SourceRange& range);
    bool isInProtocol(const std::string& name) const;
    void nameAttributes();

    CheckedProgram& program_;
    Diagnostics& diagnostics_;
    std::map<std::string, RelationId> shared_;
    std::map<std::string, RelationId> generated_;
    std::map<std::string, RelationId> observed_;
    std::map<RelationId, RelationId> located_;
    IdVector<ComponentId, std::map<std::string, RelationId>> locals_;
};

}  // namespace perdix::language
