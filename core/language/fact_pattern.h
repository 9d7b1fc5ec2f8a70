// Facts as users type them, to ask about them or to send them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::language {

class TokenStream;

/// `found@table[0](1, _)`. An unset value stands for any.
struct FactPattern {
    std::string relation;
    std::vector<std::optional<Value>> values;
    std::optional<Address> node;

    bool matches(const Fact& fact) const;
    bool fits(const Relation& candidate) const;
    /// Unset if a value is.
    std::optional<Fact> fact() const;
};

std::string toString(const FactPattern& pattern);

/// Some relation of the program must fit the pattern, and its addresses must exist.
Outcome<FactPattern> parseFactPattern(const CheckedProgram& program, const SourcePtr& text);

/// The same, and its parts, within a longer text. These throw SyntaxError.
FactPattern parseFactPattern(const CheckedProgram& program, TokenStream& tokens);
Address parseNode(const CheckedProgram& program, TokenStream& tokens);

}  // namespace perdix::language
