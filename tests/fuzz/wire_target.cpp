#include "core/deploy/agent_protocol.h"
#include "core/engine/encoding.h"
#include "core/engine/node.h"
#include "core/runtime/net/join_token.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/rows.h"
#include "core/simulate/simulation.h"
#include "tests/fuzz/targets.h"
#include "tests/support/programs.h"

namespace perdix::test {
namespace {

/// It has a channel for each kind of value, and rules that take each apart.
const ExecutablePtr& executable() {
    static const ExecutablePtr compiled = simulate::compileForSimulation(load(R"(
        .component a
        k(1, "s")
        bare@me() :~ self(me)
        plain@me(n, s, me) :~ k(n, s), self(me)
        nested@me((n, (s, me)), {(n, s)}) :~ k(n, s), self(me)
        bundle@me(seal<k>, me) :~ k(_, _), self(me)
        seen(n, s) :- bare(), plain(n, s, at), instance(at, _)
        seen(n, s) :- nested((n, (s, at)), _), instance(at, _)
        seen(n, s) :- nested(_, set), element(set, (n, s))
        seen(n, s) :- bundle(n, s, _)
        all(cert<x>, h) :- nested(x, set), hash(set, h)
        .persist seen)"),
                                                                         0);
    return compiled;
}

class Nowhere : public engine::TickSink {
public:
    void send(ChannelId /*channel*/, NodeId /*to*/, Row /*row*/, bool /*repeat*/) override {}
    void log(RelationId /*relation*/, Row /*row*/) override {}
};

void takeAsNode(const runtime::Frame& frame) {
    const Channel& channel = runtime::channelOf(frame, *executable());
    if (frame.payload.size() > 1) runtime::lengthOfFirstRows(frame, channel, frame.payload.size() / 2);
    engine::Node node(executable(), executable()->deployment().instancesOf(ComponentId(0)).front());
    Nowhere sink;
    node.advance(sink);
    const runtime::RowCodec codec(channel, executable()->deployment());
    std::vector<Word> row(codec.width());
    runtime::forEachRow(frame, [&](runtime::ByteReader& reader) {
        codec.read(reader, node.heap(), row.data());
        node.receive(frame.channel, row);
    });
    node.advance(sink);
}

template <class... Messages>
void takeAsControl(const runtime::Frame& frame) {
    ((frame.kind == Messages::kind ? static_cast<void>(runtime::control::read<Messages>(frame)) : void()), ...);
}

/// A WireError closes the link, and a MalformedValue ends the node with a message. Anything else is a fault.
template <class Take>
void attempt(const Take& take) {
    try {
        take();
    } catch (const runtime::WireError&) {
        return;
    } catch (const engine::MalformedValue&) {
        return;
    }
}

}  // namespace

void fuzzWire(std::string_view bytes) {
    using namespace runtime::control;
    runtime::parseJoinToken(std::string(bytes));
    attempt([&] {
        while (const std::optional<runtime::Frame> frame = runtime::firstFrame(bytes)) {
            bytes.remove_prefix(frame->size());
            takeAsControl<Hello, Listening, Setup, Ready, Start, Probe, Status, OpenWindow, CloseWindow, Report,
                          ProblemReport, DeliveryTime, Ping, Heartbeat, Directory, LogicalTime, SightingsRequest,
                          Sighting, SightingsEnd, DroppedInput, AbandonedPeer, NextWindow, deploy::Registration,
                          deploy::Assignment, deploy::ActionRequest, deploy::ActionReply>(*frame);
            if (!frame->carriesRows()) continue;
            attempt([&] { takeAsNode(*frame); });
            runtime::readFacts(*frame, *executable());
        }
    });
}

}  // namespace perdix::test
