#include "core/exchange/dot.h"

#include <fmt/format.h>

#include "core/language/diagnostic.h"
#include "core/language/printer.h"

namespace perdix::exchange {
namespace {

constexpr std::string_view graphOpening =
    R"(// Edges: solid within a tick, dotted to the next tick, dashed for a message. A ring ends a negation, and two heads an
// aggregate. A doubled outline is kept from tick to tick, and grey is generated.
digraph dataflow {
    rankdir=LR;
    fontname="Helvetica";
    node [fontname="Helvetica", fontsize=11];
)";

/// In a label Graphviz also reads HTML's entities, and a backslash before a letter.
std::string inQuotes(std::string_view text) {
    std::string quoted = "\"";
    for (const char byte : text) {
        switch (byte) {
        case '"': quoted += "\\\""; break;
        case '\\': quoted += "\\\\"; break;
        case '\n': quoted += "\\n"; break;
        case '&': quoted += "&amp;"; break;
        default: quoted += byte;
        }
    }
    return quoted + '"';
}

std::string_view shapeOf(const Vertex& vertex) {
    if (vertex.logged) return "cylinder";
    switch (vertex.role) {
    case VertexRole::Received: return "box";
    case VertexRole::Timer: return "octagon";
    case VertexRole::Outgoing: return "cds";
    case VertexRole::Clients: return "house";
    case VertexRole::Local: break;
    }
    return "ellipse";
}

std::string tooltipOf(const Vertex& vertex, const CheckedProgram& program) {
    // Graphviz rejects a string of more than 16 KiB, and an escape takes up to five bytes.
    constexpr std::size_t longest = 3000;
    std::string rules;
    for (const RuleRef ref : vertex.rules) {
        const std::string rule = toString(program.rule(ref));
        if (rules.size() + rule.size() > longest) return rules + "…";
        rules += rule + '\n';
    }
    return rules;
}

std::string vertexLine(VertexId id, const Vertex& vertex, const CheckedProgram& program) {
    return fmt::format("v{} [label={}, shape={}{}{}{}];\n", id.index,
                       inQuotes(vertex.relation ? program.relations[*vertex.relation].name : "clients"),
                       shapeOf(vertex), vertex.persisted ? ", peripheries=2" : "",
                       vertex.generated ? ", color=gray50, fontcolor=gray40" : "",
                       vertex.rules.empty() ? "" : ", tooltip=" + inQuotes(tooltipOf(vertex, program)));
}

std::string edgeLine(const Edge& edge) {
    const char* style = edge.kind == EdgeKind::Message    ? "dashed"
                        : edge.kind == EdgeKind::NextTick ? "dotted"
                                                          : "solid";
    return fmt::format("    v{} -> v{} [style={}, arrowhead={}{}];\n", edge.from.index, edge.to.index, style,
                       edge.negated ? "odot" : "normal", edge.aggregated ? "normal" : "");
}

std::string titleOf(const Component& component) {
    return fmt::format("{}{}{}", component.name,
                       component.instances > 1 ? fmt::format(" ×{}", component.instances) : "",
                       component.partitions > 1 ? ", " + counted(component.partitions, "partition") : "");
}

}  // namespace

std::string toDot(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    const Dataflow& graph = analyses.dataflow();
    std::string text(graphOpening);
    if (!program.syntax.forcedSteps.empty()) text += "    label=\"Unsafe: a step was forced\";\n";
    IdVector<ComponentId, std::string> members(program.syntax.components.size());
    for (const VertexId id : graph.vertices.ids()) {
        const std::optional<ComponentId> component = graph.vertices[id].component;
        (component ? members[*component] : text) +=
            (component ? "        " : "    ") + vertexLine(id, graph.vertices[id], program);
    }
    for (const ComponentId id : members.ids()) {
        text += fmt::format("    subgraph cluster_{} {{\n        label={};\n        style=rounded;\n{}    }}\n",
                            id.index, inQuotes(titleOf(program.component(id))), members[id]);
    }
    for (const Edge& edge : graph.edges) text += edgeLine(edge);
    return text + "}\n";
}

}  // namespace perdix::exchange
