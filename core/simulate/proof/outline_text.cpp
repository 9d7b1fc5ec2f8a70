#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/proof/outline.h"

namespace perdix::simulate {
namespace {

/// Deeper levels are not indented further, or a long chain would take space as the square of its length.
constexpr std::size_t deepestIndent = 60;

std::string headingOf(const ProofNode& node) {
    return node.reason.empty() ? node.text : fmt::format("{}  {}", node.text, node.reason);
}

std::string noteOn(const OutlineEntry& entry) {
    switch (entry.cutoff) {
    case Cutoff::None: break;
    case Cutoff::Repeated: return fmt::format("  (see above, at [{}])", *entry.label);
    case Cutoff::TooDeep: return "  (cut off here)";
    case Cutoff::Endless: return "  (ask about this fact to go on)";
    }
    return entry.label ? fmt::format("  [{}]", *entry.label) : "";
}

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

void printTree(const std::vector<OutlineEntry>& tree, const CheckedProgram& program, std::string& text) {
    // For each depth, what comes before the lines below the latest node there.
    std::vector<std::string> indents;
    for (const OutlineEntry& entry : tree) {
        indents.resize(entry.depth);
        std::string lead;
        std::string indent;
        if (entry.depth > 0) {
            lead = indents.back() + (entry.lastChild ? "└─ " : "├─ ");
            indent = indents.back();
            if (entry.depth <= deepestIndent) indent += entry.lastChild ? "   " : "│  ";
        }
        text += fmt::format("{}{}{}\n", lead, headingOf(entry.node), noteOn(entry));
        if (const std::string note = ruleNote(entry.node, program); !note.empty() && entry.cutoff != Cutoff::Repeated)
            text += fmt::format("{}{}{}\n", indent, entry.hasChildren ? "│ " : "  ", note);
        indents.push_back(std::move(indent));
    }
}

}  // namespace

std::string printOutline(const Outline& outline, const CheckedProgram& program) {
    std::string text;
    for (const std::vector<OutlineEntry>& tree : outline.trees) {
        if (!text.empty()) text += '\n';
        printTree(tree, program, text);
    }
    return text;
}

}  // namespace perdix::simulate
