#include <stdexcept>

#include "core/runtime/driver/node_driver.h"
#include "core/runtime/log/log_reader.h"
#include "core/simulate/simulation.h"
#include "tests/fuzz/targets.h"
#include "tests/support/programs.h"

namespace perdix::test {
namespace {

/// It logs each kind of value, and its first tick drops some of the facts that it carried.
const ExecutablePtr& loggingProgram() {
    static const ExecutablePtr compiled = simulate::compileForSimulation(load(R"(
        .component a
        .log kept
        kept(1, "s")
        kept(n, s) :+ kept(n, s), n > 0
        .log seen
        seen(me, (n, s), {n}) :- kept(n, s), self(me)
        parts(at, n, s) :- seen(at, (_, s), set), element(set, n)
        .persist parts)"),
                                                                         0);
    return compiled;
}

void requireOfLog(bool promise, const char* otherwise) {
    if (!promise) throw std::logic_error(otherwise);
}

/// The changes of the first turn after a restart.
std::string firstTurnAfter(const std::vector<Fact>& facts, NodeId node) {
    const Deployment& deployment = loggingProgram()->deployment();
    runtime::Outboxes outboxes(deployment.nodes().size());
    runtime::NodeDriver driver(loggingProgram(), {.self = node, .controller = deployment.clients().front()}, outboxes);
    driver.recover(facts);
    driver.receive(deployment.clients().front(), {runtime::FrameKind::Start}, {});
    return std::string(driver.endTurn().logChanges);
}

/// A log may be refused. If it is not, it must survive a compaction, and a node must be able to go on with it.
void readLog(std::string_view log, const runtime::LogIdentity& identity, NodeId node) {
    const Deployment& deployment = loggingProgram()->deployment();
    const auto factsOf = [&](std::string_view bytes) {
        return runtime::LogContents(bytes, identity, "a").facts(deployment);
    };
    const auto facts = outcomeOf<runtime::LogRefused>([&] { return factsOf(log); }).value;
    if (!facts) return;
    const runtime::LogContents contents(log, identity, "a");
    requireOfLog(factsOf(encodeLog(identity, contents.snapshot())) == *facts, "a snapshot has other facts");
    std::string intact(log.substr(0, contents.intactBytes()));
    requireOfLog(factsOf(intact) == *facts, "a torn record counted");
    runtime::appendRecord(intact, intact.size(), firstTurnAfter(*facts, node));
    factsOf(intact);
}

}  // namespace

void fuzzLog(std::string_view bytes) {
    const NodeId node = loggingProgram()->deployment().instancesOf(ComponentId(0)).front();
    runtime::LogIdentity identity = runtime::logIdentityOf(*loggingProgram(), node, "");
    identity.program = 1;
    identity.keys = 2;
    readLog(bytes, identity, node);

    // No mutation gets past a checksum, so the bytes are also given right ones: as an identity, and as a snapshot and
    // turns with a `|` between them.
    std::string log = encodeLog(identity, {}).substr(0, runtime::logMagic.size() + sizeof runtime::logVersion);
    runtime::appendRecord(log, log.size(), bytes);
    runtime::appendRecord(log, log.size(), {});
    readLog(log, identity, node);

    log = encodeLog(identity, bytes.substr(0, bytes.find('|')));
    while (bytes.find('|') != std::string_view::npos) {
        bytes.remove_prefix(bytes.find('|') + 1);
        runtime::appendRecord(log, log.size(), bytes.substr(0, bytes.find('|')));
    }
    readLog(log, identity, node);
}

}  // namespace perdix::test
