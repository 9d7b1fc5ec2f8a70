#pragma once

#include <QCache>
#include <QObject>
#include <QString>
#include <QTimer>

#include "widgets/layout/protocol.h"

class QProcess;

namespace perdix::widgets {

/// Runs `perdix-layout`. Graphviz can neither be cancelled nor be trusted not to crash, so each request has a process
/// of its own, which the next request kills.
class LayoutProcess : public QObject {
    Q_OBJECT

public:
    explicit LayoutProcess(QString program, QObject* parent = nullptr);
    ~LayoutProcess() override;

    void start(const LayoutRequest& request);
    void cancel();
    bool running() const { return process_ != nullptr || recalling_.isActive(); }

signals:
    void finished(const perdix::widgets::Layout& layout);
    void failed(const QString& reason);

private:
    void collect(const LayoutRequest& request);
    void fail(const QString& reason);

    QString program_;
    QProcess* process_ = nullptr;
    /// By their encoded requests. Most keystrokes change no box, and Undo brings old ones back.
    QCache<QByteArray, Layout> known_;
    /// A known layout is delivered from the event loop, as a new one is.
    Layout recalled_;
    QTimer recalling_;
};

}  // namespace perdix::widgets
