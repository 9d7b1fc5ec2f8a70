#pragma once

#include <QWidget>

#include "widgets/serve/server.h"

class QLabel;

namespace perdix::widgets {

class Banner;
class Console;
class Document;
class NodeList;

/// Serves the document's current variant, and has a console to it and the list of its nodes.
class ServePane : public QWidget {
    Q_OBJECT

public:
    explicit ServePane(Document& document);

    /// Starts the server, or stops it.
    QAction* serveAction() const { return serve_; }
    const Server& server() const { return server_; }
    /// For the next start.
    void setLaunch(const LaunchSettings& launch) { launch_ = launch; }

signals:
    void started();

private:
    void start();
    void followServer();
    void showState();

    Document& document_;
    LaunchSettings launch_;
    QAction* serve_;
    Banner* staleNotice_;
    QLabel* summary_;
    Console* console_;
    NodeList* nodes_;
    bool startsAgain_ = false;
    Server::Phase shownPhase_ = Server::Phase::Stopped;
    Server server_;
};

}  // namespace perdix::widgets
