#include "widgets/serve/server.h"

#include <cmath>
#include <utility>

#include "core/deploy/module_builder.h"

namespace perdix::widgets {
namespace {

void scale(Traffic& traffic, double factor) {
    for (std::uint64_t* count : {&traffic.facts, &traffic.bytes})
        *count = static_cast<std::uint64_t>(std::llround(static_cast<double>(*count) * factor));
}

}  // namespace

void Server::start(const SnapshotPtr& snapshot, const LaunchSettings& launch) {
    phase_ = Phase::Starting;
    snapshot_ = snapshot;
    isCompiled_ = launch.compiled;
    isCompiling_ = false;
    orders_.clear();
    thread_ = std::jthread([this, snapshot, launch](const std::stop_token& stop) { run(snapshot, launch, stop); });
    emit changed();
}

void Server::stop() {
    if (phase_ == Phase::Stopped) return;
    phase_ = Phase::Stopping;
    thread_.request_stop();
    emit changed();
}

void Server::order(deploy::NodeOrder order) {
    const std::scoped_lock lock(ordersMutex_);
    orders_.push_back(std::move(order));
}

void Server::run(const SnapshotPtr& snapshot, const LaunchSettings& launch, const std::stop_token& stop) {
    const ProgramPtr& program = snapshot->current.expanded();
    const auto measured = std::make_shared<const MeasuredProgram>(tr("Serving"), snapshot->printed, program);
    const auto show = [&](const deploy::ServiceStatus& status) {
        QMetaObject::invokeMethod(this, [this, status, measured] {
            status_ = status;
            program_ = measured;
            if (phase_ == Phase::Starting) {
                phase_ = Phase::Serving;
                emit ready();
            }
            emit changed();
        });
    };
    const auto note = [this](const Diagnostic& one) {
        QMetaObject::invokeMethod(this, [this, one] { emit noted(one); });
    };
    const auto takeOrders = [this] {
        const std::scoped_lock lock(ordersMutex_);
        return std::exchange(orders_, {});
    };
    const auto setCompiling = [this](bool isCompiling) {
        QMetaObject::invokeMethod(this, [this, isCompiling] {
            isCompiling_ = isCompiling;
            emit changed();
        });
    };
    deploy::ServiceSettings settings{launch};
    if (launch.compiled) {
        settings.buildModule = [&](const deploy::ShippedProgram& shipped, const std::stop_token& stopBuilding) {
            std::filesystem::path module =
                deploy::buildModule(shipped, {}, {stopBuilding, [&] { setCompiling(true); }});
            setCompiling(false);
            return module;
        };
    }
    const Diagnostics diagnostics = deploy::serve(program, settings, {show, show, note, takeOrders}, stop).diagnostics;
    QMetaObject::invokeMethod(this, [this, diagnostics] { finish(diagnostics); });
}

void Server::finish(const Diagnostics& diagnostics) {
    thread_.join();
    phase_ = Phase::Stopped;
    snapshot_.reset();
    status_ = {};
    for (const Diagnostic& diagnostic : diagnostics) emit noted(diagnostic);
    emit changed();
}

std::optional<MeasuredLoad> Server::liveLoad() const {
    if (phase_ != Phase::Serving || status_.interval <= Seconds()) return std::nullopt;
    const double seconds = status_.interval.count();
    MeasuredLoad load{.program = program_, .live = true};
    load.point.clients = static_cast<int>(status_.connections);
    load.point.throughput = static_cast<double>(status_.inputs) / seconds;
    // Totals are divided by this, so they then show as rates.
    load.point.profile.commands = 1;
    for (const deploy::ServedNode& node : status_.nodes) {
        // A node that is down sends nothing.
        NodeProfile profile = node.profile.value_or(NodeProfile{node.name, node.component});
        profile.rules.clear();
        for (ChannelProfile& channel : profile.channels) {
            scale(channel.in, 1 / seconds);
            scale(channel.out, 1 / seconds);
        }
        load.point.nodes.push_back({node.name, node.component, profile.cpu.total().count() / seconds});
        load.point.profile.nodes.push_back(std::move(profile));
    }
    return load;
}

}  // namespace perdix::widgets
