#pragma once

#include "core/engine/plan.h"
#include "core/generate/code_writer.h"
#include "core/generate/names.h"

namespace perdix::generate {

/// How generated code holds a string, a tuple or a set.
enum class Holding : std::uint8_t { Interned, View };

/// `Integer`, `String`, `TupleView` and so on.
std::string typeName(TypeKind kind, Holding holding);
std::vector<std::string> typeNames(const std::vector<TypeKind>& kinds, Holding holding);

/// Such as `tally_rule3`, by its head and its place in the component.
std::string labelOf(const Rule& rule, std::size_t position);

/// Declares `channels::NAME` for each channel, and returns those names.
IdVector<ChannelId, std::string> declareChannels(const Executable& executable, const Identifiers& scope,
                                                 CodeWriter& out);

/// One component, with the names that its generated code gives to things.
class ComponentSymbols {
public:
    /// All the arguments must outlive it.
    ComponentSymbols(const Executable& compiled, ComponentId id, const IdVector<ChannelId, std::string>& channels,
                     const Identifiers& outer);

    const CheckedProgram& program() const { return executable.program(); }
    /// What a table holds, in the user's words: `votes`, or `votes_part` for a projection.
    const std::string& labelOf(engine::TableId table) const { return tables_[table]; }
    std::string table(engine::TableId id) const { return "tables::" + tables_[id]; }
    const std::string& channel(ChannelId id) const { return channels_[id]; }

    void declareTables(CodeWriter& out) const;

    const Executable& executable;
    const Component& component;
    const engine::ComponentPlan& plan;
    /// The component's namespace.
    Identifiers scope;

private:
    const IdVector<ChannelId, std::string>& channels_;
    IdVector<engine::TableId, std::string> tables_;
};

}  // namespace perdix::generate
