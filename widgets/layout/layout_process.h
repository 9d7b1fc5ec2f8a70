#pragma once

#include <QObject>
#include <QString>

#include "widgets/layout/protocol.h"

class QProcess;

namespace perdix {

/// Runs `perdix-layout`. Graphviz can neither be cancelled nor be trusted not to crash, so each request has a process
/// of its own, which the next request kills.
class LayoutProcess : public QObject {
    Q_OBJECT

public:
    explicit LayoutProcess(QString program, QObject* parent = nullptr);
    ~LayoutProcess() override;

    void start(const LayoutRequest& request);
    void cancel();
    bool running() const { return process_ != nullptr; }

signals:
    void finished(const perdix::Layout& layout);
    void failed(const QString& reason);

private:
    void collect(const LayoutRequest& request);
    void fail(const QString& reason);

    QString program_;
    QProcess* process_ = nullptr;
};

}  // namespace perdix
