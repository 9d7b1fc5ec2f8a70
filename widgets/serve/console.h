#pragma once

#include <QTimer>
#include <QWidget>

#include "core/runtime/gateway/gateway_options.h"

class QCheckBox;
class QComboBox;
class QPlainTextEdit;
class QPushButton;
class QTcpSocket;

namespace perdix::widgets {

/// A client like any other: it sends the lines that the user types, and shows those that come back.
class Console : public QWidget {
    Q_OBJECT

public:
    enum class Entry : std::uint8_t { Input, Output, Error, Note };

    Console();

    /// It offers the examples, and keeps the earlier entries.
    void open(const runtime::Endpoint& endpoint, const QStringList& examples);
    void hangUp();
    void clear();
    void add(Entry kind, const QString& text);

private:
    void send();
    void receive();
    void showState();

    QPlainTextEdit* entries_;
    QComboBox* input_;
    QPushButton* send_;
    QCheckBox* repeats_;
    QTcpSocket* socket_;
    QTimer repetition_;
    /// What `$id` last stood for.
    qint64 lastId_ = 0;
};

}  // namespace perdix::widgets
