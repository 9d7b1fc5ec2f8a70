#include "core/measure/load/virtual_testbed.h"

#include "core/deploy/hosts.h"
#include "core/deploy/run_errors.h"

namespace perdix::measure {

VirtualTestbed::VirtualTestbed(const deploy::ShippedProgram& program, simulate::VirtualClusterOptions options,
                               const std::stop_token& stop, Diagnostics& warnings)
    : program_(program),
      warnings_(warnings),
      interruption_([stop] {
          if (stop.stop_requested()) throw deploy::RunCancelled();
      }),
      cluster_(program.sharedExecutable(), std::move(options)) {}

void VirtualTestbed::exchange(Instant deadline) {
    engine::Interruption::poll();
    cluster_.exchange(reports_.empty() ? std::min(deadline, now() + deploy::longestWaitOfController) : now());
}

void VirtualTestbed::deliver(const FrameHandler& handler) {
    for (const auto& [id, report] : std::exchange(reports_, {})) {
        runtime::ByteQueue bytes;
        runtime::control::write(bytes, report);
        handler(id, runtime::firstFrame(bytes.bytes()).value());
    }
    cluster_.deliver([&](NodeId from, const runtime::Frame& frame) {
        if (frame.kind != runtime::FrameKind::ProblemReport) return handler(from, frame);
        const Diagnostic problem = program_.problemIn(frame, "node " + program_.executable().deployment()[from].name);
        if (problem.severity == Severity::Error) throw Failure(problem.range, problem.message);
        deploy::warnOnce(warnings_, problem);
    });
}

void VirtualTestbed::apply(const std::vector<NodeId>& nodes, deploy::ProcessAction action) {
    for (const NodeId id : nodes) {
        if (action == deploy::ProcessAction::Kill) {
            cluster_.kill(id);
        } else {
            cluster_.setPaused(id, action == deploy::ProcessAction::Pause);
        }
    }
}

void VirtualTestbed::openWindow() {
    windowStart_ = now();
    cluster_.openWindow();
}

void VirtualTestbed::closeWindow(LoadPoint& point) {
    const Deployment& deployment = program_.executable().deployment();
    for (const NodeId id : deployment.nodes().ids()) {
        if (deployment[id].isClient()) continue;
        NodeLoad& load = point.nodes.emplace_back(NodeLoad{deployment[id].name, deployment[id].address.component});
        std::optional<runtime::control::Report> report = cluster_.reportOf(id);
        if (!report) continue;
        load.cpu = report->profile.cpu.total() / (now() - windowStart_);
        reports_.emplace_back(id, std::move(*report));
    }
    reporters_ = reports_.size();
}

}  // namespace perdix::measure
