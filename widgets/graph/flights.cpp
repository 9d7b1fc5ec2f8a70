#include "widgets/graph/flights.h"

#include <algorithm>

#include "core/optimize/observations.h"
#include "widgets/graph/marks.h"

namespace perdix::widgets {
namespace {

/// Who sends or receives, as the graph tells them apart. Both are unset for the clients.
struct Party {
    std::optional<ComponentId> component;
    std::optional<Intermediary> intermediary;

    bool operator==(const Party&) const = default;
};

Party partyOf(const FoldedVertex& vertex) {
    return {vertex.component, vertex.intermediary};
}

Party partyOf(const Variant& variant, const NodeInfo& node) {
    if (node.isClient()) return {};
    return {variant.foldedComponent(*node.component), asIntermediary(variant, *node.component)};
}

/// Whether the batch has facts of the edge. Its sender derives each of them with the destination as a last value.
bool carriesFactsOf(const DiagramEdge& edge, const Trace& trace, const Message& batch) {
    const CheckedProgram& program = trace.executable->program();
    const Value destination{trace.executable->deployment()[batch.to].address};
    return std::ranges::any_of(program.relations, [&](const Relation& relation) {
        const language::Provenance& provenance = language::provenanceOf(program);
        std::optional<RelationUid> source = provenance.of(relation.uid).relation;
        while (source && !edge.batched.contains(*source)) source = provenance.of(*source).relation;
        if (!source) return false;
        return std::ranges::any_of(
            trace.nodes[batch.from].factsAt(batch.sentTick, relation.name),
            [&](const Fact& fact) { return !fact.values.empty() && fact.values.back() == destination; });
    });
}

/// The channel's own name, and that of the relation that it was generated for, as `p1bShare` is for `p1b`.
std::vector<std::string> namesOf(const CheckedProgram& program, const Channel& channel) {
    std::vector<std::string> names{optimize::channelNameOf(program, channel.relation)};
    const std::optional<RelationUid> source =
        language::provenanceOf(program).of(program.relations[channel.relation].uid).relation;
    for (const RelationId id : program.relations.ids()) {
        if (program.relations[id].uid == source) names.push_back(optimize::channelNameOf(program, id));
    }
    return names;
}

std::optional<int> edgeOf(const Diagram& diagram, const Trace& trace, const Message& message, const Party& from,
                          const Party& to) {
    std::vector<int> between;
    for (int index = 0; const DiagramEdge& edge : diagram.edges) {
        if (edge.edge.kind == EdgeKind::Message && partyOf(diagram.nodes[edge.from].vertex) == from &&
            partyOf(diagram.nodes[edge.to].vertex) == to) {
            between.push_back(index);
        }
        ++index;
    }
    const Channel& channel = trace.executable->channels()[message.channel];
    for (const std::string& name : namesOf(trace.executable->program(), channel)) {
        const auto named =
            std::ranges::find_if(between, [&](int edge) { return diagram.edges[edge].channels.contains(name); });
        if (named != between.end()) return *named;
    }
    // A batch has a set for each relation, and the messages that only acknowledge or commit one have none.
    if (std::ranges::count(channel.columns, TypeKind::Set) == 0) return std::nullopt;
    std::erase_if(between, [&](int edge) {
        return diagram.edges[edge].batched.empty() || !carriesFactsOf(diagram.edges[edge], trace, message);
    });
    return between.empty() ? std::nullopt : std::optional(between.front());
}

double progressOf(const Message& message, double time, bool held) {
    constexpr double halfWay = 0.5;
    const double flown = time - static_cast<double>(message.sentStep);
    if (held) return halfWay;
    if (message.fate != Fate::Received) return halfWay * std::min(1.0, flown);
    return flown / static_cast<double>(message.endStep - message.sentStep);
}

/// It keeps clear of the boxes at both ends.
QPointF pointAlong(const QPainterPath& path, double progress) {
    const double length = path.length();
    const double clear = std::min(envelopeSize.width() * 0.6, length / 2);
    return path.pointAtPercent(std::clamp((clear + progress * (length - 2 * clear)) / length, 0.0, 1.0));
}

}  // namespace

std::vector<Flight> flightsAt(const Diagram& diagram, const Trace& trace, std::size_t step) {
    std::vector<Flight> flights;
    const Deployment& deployment = trace.executable->deployment();
    for (const MessageId id : trace.messages.ids()) {
        const Message& message = trace.messages[id];
        if (!message.inFlightAt(step)) continue;
        const Party from = partyOf(diagram.variant, deployment[message.from]);
        const Party to = partyOf(diagram.variant, deployment[message.to]);
        const auto receiver =
            std::ranges::find(diagram.nodes, to, [](const DiagramNode& node) { return partyOf(node.vertex); });
        flights.push_back(
            {id, edgeOf(diagram, trace, message, from, to), receiver == diagram.nodes.end() ? 0 : receiver->frame});
    }
    return flights;
}

std::vector<Envelope> envelopesOf(const std::vector<Flight>& flights, const Diagram& diagram, const Trace& trace,
                                  double time, const std::set<MessageId>& held) {
    std::vector<Envelope> envelopes;
    // For each envelope, the first of its flights.
    std::vector<const Flight*> firsts;
    for (const Flight& flight : flights) {
        const bool isHeld = held.contains(flight.message);
        const QPointF centre =
            flight.edge
                ? pointAlong(diagram.edges[*flight.edge].path, progressOf(trace.messages[flight.message], time, isHeld))
                : diagram.frames[flight.frame].bounds.topLeft() + QPointF(envelopeSize.width() * (isHeld ? 2 : 1), -3);
        std::size_t index = 0;
        while (index < envelopes.size() && (firsts[index]->edge != flight.edge || envelopes[index].held != isHeld ||
                                            QLineF(envelopes[index].centre, centre).length() > envelopeSize.height())) {
            ++index;
        }
        if (index == envelopes.size()) {
            envelopes.push_back({centre, {}, isHeld});
            firsts.push_back(&flight);
        }
        envelopes[index].messages.push_back(flight.message);
    }
    return envelopes;
}

}  // namespace perdix::widgets
