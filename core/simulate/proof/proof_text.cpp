#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/proof/proof.h"

namespace perdix {
namespace {

/// Deeper levels are not indented further, or a long chain would take space as the square of its length.
constexpr std::size_t deepestIndent = 60;
/// The search for a missing fact can go on for ever, as for `count(n + 1) :+ count(n)`.
constexpr std::size_t deepestMissing = 40;

struct Line {
    ProofNode node;
    /// What comes before the node's own line, and before the lines below it.
    std::string lead;
    std::string indent;
    std::size_t depth = 0;
    std::size_t missingDepth = 0;
};

std::string placeOf(const Rule& rule) {
    return rule.range.known() ? fmt::format("line {}", rule.range.start().line) : "generated";
}

std::string ruleNote(const ProofNode& node, const CheckedProgram& program) {
    if (!node.rule) return {};
    const Rule& rule = program.rule(*node.rule);
    const bool showsRule = node.kind == ProofKind::FailedRule || node.kind == ProofKind::Rule;
    return fmt::format("{}{}{}", placeOf(rule), showsRule ? "" : ": " + toString(rule),
                       node.bindings.empty() ? "" : "  with " + toString(node.bindings));
}

}  // namespace

std::string printProof(const ProofNode& root, const CheckedProgram& program) {
    std::string text;
    std::set<std::string> printed;
    for (std::vector<Line> waiting{{root}}; !waiting.empty();) {
        const Line line = std::move(waiting.back());
        waiting.pop_back();
        const ProofNode& node = line.node;
        const std::string heading = node.reason.empty() ? node.text : fmt::format("{}  {}", node.text, node.reason);
        const bool unfolds = node.unfold && (node.kind != ProofKind::Absent || !node.node);
        const bool shareable = node.kind != ProofKind::GroupMember && node.kind != ProofKind::FailedCondition;
        if (unfolds && shareable && !printed.insert(heading + toString(node.bindings)).second) {
            text += fmt::format("{}{}  (see above)\n", line.lead, heading);
            continue;
        }
        const std::size_t missingDepth = line.missingDepth + (node.kind == ProofKind::Missing ? 1 : 0);
        const bool tooDeep = missingDepth > deepestMissing;
        std::vector<ProofNode> children = unfolds && !tooDeep ? node.children() : std::vector<ProofNode>();
        text += fmt::format("{}{}{}\n", line.lead, heading, tooDeep ? "  (ask about this fact to go on)" : "");
        if (const std::string note = ruleNote(node, program); !note.empty())
            text += fmt::format("{}{}{}\n", line.indent, children.empty() ? "  " : "│ ", note);
        for (auto child = children.rbegin(); child != children.rend(); ++child) {
            const bool last = child == children.rbegin();
            const std::string further = last ? "   " : "│  ";
            waiting.push_back({std::move(*child), line.indent + (last ? "└─ " : "├─ "),
                               line.indent + (line.depth < deepestIndent ? further : ""), line.depth + 1,
                               missingDepth});
        }
    }
    return text;
}

}  // namespace perdix
