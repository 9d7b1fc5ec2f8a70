#include "widgets/serve/serve_pane.h"

#include <QAction>
#include <QLabel>
#include <QPushButton>
#include <QSplitter>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/serve/console.h"
#include "widgets/serve/example_inputs.h"
#include "widgets/serve/node_list.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QString summaryOf(const Server& server) {
    switch (server.phase()) {
    case Server::Phase::Stopped:
        return ServePane::tr("Serve starts the program as real processes, for you and for other clients.");
    case Server::Phase::Starting:
        return server.isCompiling() ? ServePane::tr("Compiling the program…") : ServePane::tr("Starting the nodes…");
    case Server::Phase::Stopping: return ServePane::tr("Stopping…");
    case Server::Phase::Serving: break;
    }
    const deploy::ServiceStatus& status = server.status();
    const auto rateOf = [&](std::uint64_t count) {
        return formatRate(count == 0 ? 0 : static_cast<double>(count) / status.interval.count());
    };
    return ServePane::tr("Serving at `%1` · %2 · %3 inputs and %4 outputs a second")
        .arg(toQString(toString(status.endpoint)), countOf(status.connections, "client"), rateOf(status.inputs),
             rateOf(status.outputs));
}

}  // namespace

ServePane::ServePane(Document& document)
    : document_(document),
      serve_(new QAction(this)),
      staleNotice_(new Banner(Banner::Tone::Warning)),
      summary_(makeLabel(TextRole::Quiet)),
      console_(new Console),
      nodes_(new NodeList) {
    serve_->setShortcut(Qt::Key_F4);
    serve_->setToolTip(tr("Keeps the program running as real processes, and opens a console to it (F4)"));
    summary_->setWordWrap(false);
    summary_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* serveAgain = new QPushButton(tr("Serve it as it is now"));
    staleNotice_->addButton(serveAgain);
    stack(this, {makePaneHeader({}, {summary_, nullptr}), staleNotice_,
                 makeSplitter(Qt::Horizontal, {{console_, 680}, {nodes_, 320}})});
    static_cast<QBoxLayout*>(layout())->setStretch(layout()->count() - 1, 1);

    connect(serve_, &QAction::triggered, this,
            [this] { server_.phase() == Server::Phase::Stopped ? start() : server_.stop(); });
    connect(serveAgain, &QPushButton::clicked, this, [this] {
        startsAgain_ = true;
        server_.stop();
    });
    connect(nodes_, &NodeList::ordered, &server_, &Server::order);
    connect(&server_, &Server::changed, this, &ServePane::followServer);
    connect(&server_, &Server::ready, this, [this] {
        console_->add(Console::Entry::Note, tr("serving at %1, on %2")
                                                .arg(toQString(toString(server_.status().endpoint)),
                                                     countOf(server_.status().nodes.size(),
                                                             server_.isCompiled() ? "compiled node" : "node")));
        console_->open(server_.status().endpoint, exampleInputs(server_.snapshot()->original.folded()));
    });
    connect(&server_, &Server::noted, this, [this](const Diagnostic& note) {
        const QString place = note.range.known() ? tr("line %1: ").arg(note.range.start().line) : QString();
        console_->add(note.severity == Severity::Note ? Console::Entry::Note : Console::Entry::Error,
                      place + toQString(note.message));
    });
    connect(&document, &Document::evaluated, this, &ServePane::showState);
    connect(&document, &Document::wasReset, this, [this] {
        startsAgain_ = false;
        server_.stop();
        console_->hangUp();
        console_->clear();
        shownPhase_ = Server::Phase::Stopped;
        showState();
    });
    showState();
}

void ServePane::start() {
    document_.whenCurrent(this, [this](const SnapshotPtr& snapshot) {
        if (server_.phase() != Server::Phase::Stopped) return;
        server_.start(snapshot, launch_);
        emit started();
    });
}

void ServePane::followServer() {
    const bool hasStopped =
        std::exchange(shownPhase_, server_.phase()) != Server::Phase::Stopped && shownPhase_ == Server::Phase::Stopped;
    if (hasStopped) {
        console_->hangUp();
        console_->add(Console::Entry::Note, tr("the server has stopped"));
    }
    nodes_->setStatus(server_.status());
    showState();
    if (hasStopped && std::exchange(startsAgain_, false)) start();
}

void ServePane::showState() {
    const bool isStopped = server_.phase() == Server::Phase::Stopped;
    serve_->setText(isStopped ? tr("Ser&ve") : tr("Stop ser&ving"));
    serve_->setIconText(isStopped ? tr("Serve") : tr("Stop serving"));
    serve_->setIcon(isStopped ? iconOf(Icon::Serve, &Colors::accent) : iconOf(Icon::Stop, &Colors::bad));
    serve_->setEnabled(isStopped ? document_.snapshot() && !document_.stale()
                                 : server_.phase() != Server::Phase::Stopping);
    summary_->setText(markup(summaryOf(server_)));
    const bool isBehind = server_.phase() == Server::Phase::Serving && document_.current() &&
                          document_.snapshot()->printed != server_.snapshot()->printed;
    staleNotice_->setMessage(isBehind ? tr("The program has changed, and the server still runs the earlier one. A new "
                                           "server starts with no facts.")
                                      : QString());
}

}  // namespace perdix::widgets
