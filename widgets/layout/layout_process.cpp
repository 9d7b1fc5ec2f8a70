#include "widgets/layout/layout_process.h"

#include <QProcess>
#include <chrono>
#include <utility>

namespace perdix::widgets {
namespace {

constexpr std::chrono::seconds patience{60};
constexpr int layoutsRemembered = 16;

}  // namespace

LayoutProcess::LayoutProcess(QString program, QObject* parent)
    : QObject(parent), program_(std::move(program)), known_(layoutsRemembered) {
    recalling_.setSingleShot(true);
    connect(&recalling_, &QTimer::timeout, this, [this] { emit finished(std::exchange(recalled_, {})); });
}

LayoutProcess::~LayoutProcess() {
    cancel();
    for (QProcess* killed : findChildren<QProcess*>()) killed->waitForFinished();
}

void LayoutProcess::start(const LayoutRequest& request) {
    cancel();
    if (const Layout* known = known_[encode(request)]) {
        recalled_ = *known;
        recalling_.start();
        return;
    }
    auto* process = new QProcess(this);
    process_ = process;
    connect(process, &QProcess::started, this, [process, request] {
        process->write(encode(request));
        process->closeWriteChannel();
    });
    connect(process, &QProcess::finished, this, [this, request] { collect(request); });
    connect(process, &QProcess::errorOccurred, this, [this](QProcess::ProcessError error) {
        if (error == QProcess::FailedToStart) fail(tr("%1 could not be started.").arg(program_));
    });
    QTimer::singleShot(patience, process, [this, process] {
        if (process == process_) fail(tr("It took more than %1 seconds.").arg(patience.count()));
    });
    process->start(program_, {});
}

void LayoutProcess::cancel() {
    recalling_.stop();
    QProcess* process = std::exchange(process_, nullptr);
    if (process == nullptr) return;
    process->disconnect(this);
    if (process->state() == QProcess::NotRunning) {
        process->deleteLater();
        return;
    }
    // Deleting a process that has not yet died would block.
    connect(process, &QProcess::finished, process, &QObject::deleteLater);
    process->kill();
}

void LayoutProcess::collect(const LayoutRequest& request) {
    const std::optional<Layout> layout = decodeLayout(process_->readAllStandardOutput(), request);
    if (!layout) {
        const QString complaint = QString::fromUtf8(process_->readAllStandardError()).trimmed().section('\n', -1);
        fail(complaint.isEmpty() ? tr("%1 ended without an answer.").arg(program_) : complaint);
        return;
    }
    cancel();
    known_.insert(encode(request), new Layout(*layout));
    emit finished(*layout);
}

void LayoutProcess::fail(const QString& reason) {
    cancel();
    emit failed(reason);
}

}  // namespace perdix::widgets
