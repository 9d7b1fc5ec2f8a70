#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/proof/proof.h"

namespace perdix::simulate {
namespace {

/// Deeper levels are not indented further, or a long chain would take space as the square of its length.
constexpr std::size_t deepestIndent = 60;
/// How many missing facts in a row are followed.
constexpr std::size_t deepestMissing = 40;

std::string headingOf(const ProofNode& node) {
    return node.reason.empty() ? node.text : fmt::format("{}  {}", node.text, node.reason);
}

std::string_view noteOn(Cutoff cutoff) {
    if (cutoff == Cutoff::None) return "";
    return cutoff == Cutoff::Repeated ? "  (see above)" : "  (ask about this fact to go on)";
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

}  // namespace

std::vector<OutlineEntry> outlineOf(const ProofNode& root) {
    struct Waiting {
        OutlineEntry entry;
        std::size_t missingAbove = 0;
    };
    std::vector<OutlineEntry> outline;
    std::set<std::string> listed;
    for (std::vector<Waiting> waiting{{{root}}}; !waiting.empty();) {
        OutlineEntry& entry = outline.emplace_back(std::move(waiting.back().entry));
        const ProofNode& node = entry.node;
        const std::size_t missing = waiting.back().missingAbove + (node.kind == ProofKind::Missing ? 1 : 0);
        waiting.pop_back();
        if (!node.unfold || (node.kind == ProofKind::Absent && node.node)) continue;
        const bool shareable = node.kind != ProofKind::GroupMember && node.kind != ProofKind::FailedCondition;
        if (missing > deepestMissing) {
            entry.cutoff = Cutoff::TooDeep;
        } else if (shareable && !listed.insert(headingOf(node) + toString(node.bindings)).second) {
            entry.cutoff = Cutoff::Repeated;
        } else {
            std::vector<ProofNode> children = node.children();
            entry.hasChildren = !children.empty();
            for (std::size_t i = children.size(); i-- > 0;)
                waiting.push_back({{std::move(children[i]), entry.depth + 1, i + 1 == children.size()}, missing});
        }
    }
    return outline;
}

std::string printProof(const ProofNode& root, const CheckedProgram& program) {
    std::string text;
    // For each depth, what comes before the lines below the latest node there.
    std::vector<std::string> indents;
    for (const OutlineEntry& entry : outlineOf(root)) {
        indents.resize(entry.depth);
        std::string lead;
        std::string indent;
        if (entry.depth > 0) {
            lead = indents.back() + (entry.lastChild ? "└─ " : "├─ ");
            indent = indents.back();
            if (entry.depth <= deepestIndent) indent += entry.lastChild ? "   " : "│  ";
        }
        text += fmt::format("{}{}{}\n", lead, headingOf(entry.node), noteOn(entry.cutoff));
        if (const std::string note = ruleNote(entry.node, program); !note.empty() && entry.cutoff != Cutoff::Repeated)
            text += fmt::format("{}{}{}\n", indent, entry.hasChildren ? "│ " : "  ", note);
        indents.push_back(std::move(indent));
    }
    return text;
}

}  // namespace perdix::simulate
