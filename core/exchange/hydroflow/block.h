// One `datalog!` block, as it was written.
#pragma once

#include <variant>

#include "core/language/reading.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix::exchange::hydroflow {

enum class PortKind : std::uint8_t { Input, Static, Async, Output };

/// A declaration that ties a relation to Rust.
struct Port {
    PortKind kind = PortKind::Input;
    std::string name;
    /// With their backticks. A channel has the sender's and then the receiver's.
    std::vector<SourceRange> snippets;
    Comments comments;
    SourceRange range;
};

/// A message's destination is an integer expression. `less_than` has become `range`.
using Statement = std::variant<Port, Rule>;

struct Block {
    /// The component's.
    std::string name;
    std::vector<Statement> statements;
    std::vector<std::string> closingComments;
    SourceRange range;
    /// By relation, but for `.persist`: the atoms in bodies, the heads of messages, and the other heads.
    std::map<std::string, std::vector<Atom>> read;
    std::map<std::string, std::vector<Atom>> sent;
    std::map<std::string, std::vector<Atom>> derived;

    /// Whether it has a relation of that name, a channel's sending end aside.
    bool holds(const std::string& relation) const { return read.contains(relation) || derived.contains(relation); }
    /// The names of its columns, from the rules that read it.
    std::vector<std::string> attributesOf(const std::string& relation) const;
};

Block parseBlock(const SourceRange& text, language::Reading& reading, Diagnostics& diagnostics);

inline constexpr auto aggregateNames = std::to_array<language::Spelling<AggregateKind>>({
    {AggregateKind::Count, "count"},
    {AggregateKind::CountMatches, "count"},
    {AggregateKind::Sum, "sum"},
    {AggregateKind::Min, "min"},
    {AggregateKind::Max, "max"},
    {AggregateKind::Choose, "choose"},
    {AggregateKind::Cert, "collect_vec"},
    {AggregateKind::Index, "index"},
    // Hydroflow has none, but an export may.
    {AggregateKind::Seal, "seal"},
});

/// `less_than(b, a)` gives each b from 0 to a − 1.
inline constexpr std::string_view lessThanName = "less_than";

/// An export says in such comments what Hydroflow's dialect cannot: a statement in our language, `NAME is NAME` for a
/// relation that had to be renamed, or `static`. After a declaration, it stands in for that.
inline constexpr std::string_view noteMarker = "// perdix: ";
inline constexpr std::string_view aliasWord = " is ";
inline constexpr std::string_view staticNote = "static";

}  // namespace perdix::exchange::hydroflow
