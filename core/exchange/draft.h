#pragma once

#include <string>
#include <variant>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"
#include "core/language/terms.h"

namespace perdix::exchange {

/// A `.ded` file that an importer is writing. Ranges are places in the foreign files.
class Draft {
public:
    void addLines(const std::vector<std::string>& lines);
    void addBlankLine() { addLines({""}); }
    /// Those of a statement that has no line of its own here.
    void addComments(const Comments& comments);
    /// A comment of the importer's own.
    void remark(const std::string& sentence);
    /// A warning, which is also a comment here.
    void warn(const SourceRange& place, const std::string& message);
    /// The same, followed by the foreign text as a comment.
    void leaveOut(const SourceRange& statement, const Comments& comments, const std::string& reason);

    void startComponent(const std::string& name, int instances);
    void add(Declaration declaration);
    /// An atom that means a built-in or a component's list must be `predefined`.
    void add(Rule rule);
    /// A statement in our own language. It may define any name, so a draft with such statements starts no component of
    /// its own, and nothing is declared for it.
    void addVerbatim(std::string statement, const SourceRange& place);

    /// Declares what is read but never defined, and leaves out each statement that the checker rejects.
    Outcome<std::string> finish(Diagnostics warnings, const Limits& limits) const;

private:
    struct Verbatim {
        std::string text;
    };
    /// With no statement, it is only comments.
    struct Entry {
        std::variant<std::monostate, Declaration, Rule, Verbatim> statement;
        Comments comments;
        SourceRange range;
    };
    struct Part {
        std::optional<Component> component;
        std::vector<Entry> entries;
    };
    class Writer;

    static Entry commentedOut(const SourceRange& statement, Comments comments, const std::string& message);

    std::vector<Part> parts_{1};
    Diagnostics warnings_;
};

/// The text as comments that begin with the marker, broken at blanks where it is long.
std::vector<std::string> commentLines(std::string_view marker, std::string_view text);
/// A warning as the comments that go into the result.
std::vector<std::string> warningLines(const std::string& message);
std::string undefinedWarning(const std::string& relation);

}  // namespace perdix::exchange
