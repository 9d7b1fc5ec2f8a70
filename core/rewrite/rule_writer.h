// Writes generated rules from Dedalus text, so that a mechanism reads here as it will in the program.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/language/revision.h"

namespace perdix::rewrite {

/// In a text, `${word}` stands for what the word is bound to. A word that is not yet bound becomes a fresh name for a
/// relation: `${held}` with the prefix `answer` is `answerHeld`.
class RuleWriter {
public:
    /// What it writes is recorded as derived from `source`.
    RuleWriter(language::Revision& revision, const language::RuleSource& source, std::string prefix);
    /// For rules about one relation. It is `${r}`, its columns are bound, and its name is the prefix. Its atoms mean
    /// this very relation, even where another has its name.
    RuleWriter(language::Revision& revision, language::RuleRole role, RelationId relation);

    /// A writer that has the words bound so far, and makes new names with another prefix.
    RuleWriter within(std::string prefix) const;
    /// The same, for rules about this relation. It is `${r}`, and its name is the prefix.
    RuleWriter within(RelationId relation) const;
    RuleWriter& bind(const std::string& word, std::string text);
    /// Binds `${x}` to variables for these attributes, each with a comma after it, and `${item}` to them as one value.
    /// With another letter, such as "y", the words are `${y}` and `${yitem}`. No variable is one that the texts use.
    RuleWriter& bindColumns(const std::vector<std::string>& attributes, const std::string& letter = "x");
    const std::string& operator[](const std::string& word);
    /// Binds the word to a fresh name, under which the user's rules are to derive `${r}`.
    const std::string& replacement(const std::string& word);

    /// Adds the rules, with their comments, and returns the last.
    Rule& write(Section& section, std::string_view text) { return write(section, source_.role, text); }
    Rule& write(Section& section, language::RuleRole role, std::string_view text);

private:
    std::string fill(std::string_view text);

    language::Revision* revision_;
    language::RuleSource source_;
    std::optional<RelationId> relation_;
    std::string prefix_;
    Names variables_;
    std::map<std::string, std::string> words_;
};

}  // namespace perdix::rewrite
