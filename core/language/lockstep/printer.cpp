#include "core/language/printer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/lockstep/text.h"
#include "core/language/rule_printer.h"

namespace perdix::language {
namespace {

std::string textOf(const Clause& clause) {
    RuleText text = compactText(clause.rule);
    if (clause.tick) text.head.insert(toString(clause.rule.head).size(), fmt::format("@{}", *clause.tick));
    for (const auto& [position, tick] : clause.pastAtoms) text.body[position] += fmt::format("@{}", tick);
    return wrapped(text);
}

}  // namespace

std::string printLockstep(const LockstepSyntax& syntax) {
    std::string text;
    const auto addLines = [&](const std::vector<std::string>& lines) {
        for (const std::string& line : lines) {
            if (!line.empty() || !(text.empty() || text.ends_with("\n\n"))) text += line + '\n';
        }
    };
    const auto add = [&](const std::string& statement, const Comments& comments) {
        addLines(comments.before);
        addLines({comments.after.empty() ? statement : statement + "  " + comments.after});
    };
    std::vector<std::string> nodes;
    nodes.reserve(syntax.nodes.size());
    for (const std::string& node : syntax.nodes) nodes.push_back(toString(Value{node}));
    add(fmt::format(".lockstep {}", fmt::join(nodes, ", ")), syntax.comments);
    for (const Declaration& declaration : syntax.declarations) add(directiveOf(declaration), declaration.comments);
    for (const Clause& clause : syntax.clauses) add(textOf(clause), clause.rule.comments);
    addLines(syntax.closingComments);
    if (text.ends_with("\n\n")) text.pop_back();
    return text;
}

}  // namespace perdix::language
