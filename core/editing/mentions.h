// Where each name of a program is written, and what it means there.
#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::editing {

/// A variable of the statement that begins at that byte of that file.
struct StatementVariable {
    SourcePtr file;
    std::size_t statement = 0;
    std::string name;
    Type type;

    bool operator==(const StatementVariable&) const = default;
};

/// A position in `Program::parameters`.
enum class ParameterId : std::uint32_t {};

/// The relation that lists a component's instances counts as the component, and `r@n(x)` mentions `r`. An operator is
/// a function such as `min`, and the kind of a property is mentioned by its keywords.
using Referent = std::variant<RelationId, ComponentId, BuiltIn, StatementVariable, ParameterId, Operator, PropertyKind>;

struct Mention {
    /// Of the name alone.
    SourceRange range;
    Referent referent;
    /// It declares the referent, derives new facts of it, or is the first to bind it.
    bool defines = false;
};

using Mentions = std::vector<Mention>;

/// Those of included files too.
Mentions findMentions(const CheckedProgram& program);
/// The mention that has the offset within it or at its end; null if there is none.
const Mention* mentionAt(const Mentions& mentions, const SourcePtr& file, std::size_t offset);
/// These are in the order of their places.
Mentions mentionsOf(const Mentions& mentions, const Referent& referent);
Mentions definitionsOf(const Mentions& mentions, const Referent& referent);

}  // namespace perdix::editing
