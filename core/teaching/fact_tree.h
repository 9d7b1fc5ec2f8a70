// Proof trees as they are drawn: small, in the terms of the program as written, and with nothing left to compute.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::teaching {

/// The node that holds a fact. In a schematic tree, the component.
struct Site {
    /// Empty for what holds everywhere.
    std::string name;
    /// Unset for a client.
    std::optional<ComponentUid> component;
    int instance = 0;
    int partitions = 1;

    bool operator==(const Site&) const = default;
};

/// A line may break after each.
struct Word {
    std::string text;
    /// The partitioning key is made from it.
    bool isKey = false;

    bool operator==(const Word&) const = default;
};

enum class HopKind : std::uint8_t {
    Forwarded,
    Relayed,
    Batched,
    /// An input that a coordinator hands to every partition.
    Ordered,
    /// A bundle that a coordinator puts together from the partitions' shares.
    Gathered,
    /// A message that waits until its sender's batches are acknowledged.
    Held,
};

/// "forwarded by", which the station's name completes.
std::string_view describe(HopKind kind);

/// All the generated rules that bring a fact from where the user's rule gave it to where the user's rule reads it.
struct Hop {
    HopKind kind = HopKind::Forwarded;
    /// The node that passes it on. Empty for a message that is held.
    std::string station;

    bool operator==(const Hop&) const = default;
};

enum class Standing : std::uint8_t {
    Holds,
    /// A negation that holds.
    Absent,
    /// A static fact, a comparison or a rule.
    Given,
    /// In the answer to why a fact is missing.
    Fails,
};

struct ShownFact {
    Standing standing = Standing::Holds;
    /// As it was written, whatever name the fact travels under.
    std::string relation;
    /// With long values shortened.
    std::vector<Word> words;
    std::string fullText;
    Site site;
    /// "kept", "from a client".
    std::string note;
    /// The user's rule that gave it.
    std::optional<RuleUid> rule;
    /// Whether that is one of the rules that the tree is about.
    bool inFocus = false;
    /// It is the result of the join that a split has cut from a message rule.
    bool isJoin = false;
    /// The user's rule that gave it is a message rule.
    bool travelled = false;
    std::optional<Hop> hop;
    /// `id = 1`, if it has a key on a component that is being partitioned.
    std::string key;
    /// How many of its premises are left out.
    std::size_t omitted = 0;
    /// It has a proof, of which nothing is shown.
    bool continues = false;

    bool operator==(const ShownFact&) const = default;
};

struct FactTree {
    ShownFact fact;
    std::vector<FactTree> premises;

    bool operator==(const FactTree&) const = default;
};

/// Two trees in one shape. Where only one of them has a fact, the other has a gap.
struct AlignedTree {
    std::optional<ShownFact> before;
    std::optional<ShownFact> after;
    std::vector<AlignedTree> premises;

    const ShownFact& either() const { return after ? *after : *before; }
    /// Whether the fact is on another component afterwards, or on a partition. Another instance does not count.
    bool moved() const;
};

struct Figure {
    struct Tree {
        AlignedTree root;
        /// In a figure of a partitioning: `id = 1`.
        std::string key;
    };

    std::vector<Tree> trees;
    /// Whole sentences, with names in backticks.
    std::string caption;
    /// Without it, only `after` is set in the trees.
    bool compares = true;
    /// It has variables, and comes from no run.
    bool schematic = false;
};

/// What a step is about.
struct Focus {
    std::set<RuleUid> rules;
    /// These are set for a partitioning.
    std::optional<ComponentUid> partitioned;
    std::map<RelationUid, KeyFunction> keys;
    bool partial = false;
};

/// Cuts long strings down to their ends, and long sets to their size: `f("3fa9…c21", {3 values})`.
std::string withShortValues(std::string_view text);
/// Of any text. Long values are shortened.
std::vector<Word> wordsOf(std::string_view text);
/// Fills in the relation, the words and the full text. `key` may be null.
void spell(ShownFact& fact, const Relation& relation, const std::vector<std::string>& arguments,
           const KeyFunction* key);

}  // namespace perdix::teaching
