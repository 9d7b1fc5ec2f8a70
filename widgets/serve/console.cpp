#include "widgets/serve/console.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>
#include <QNetworkProxy>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QScrollBar>
#include <QSyntaxHighlighter>
#include <QTcpSocket>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int mostEntries = 2000;
constexpr int longestEntry = 2000;
constexpr int repeatsInSecond = 10;

QString markOf(Console::Entry kind) {
    switch (kind) {
    case Console::Entry::Input: return "→ ";
    case Console::Entry::Output: return "← ";
    case Console::Entry::Error: return "! ";
    case Console::Entry::Note: break;
    }
    return "· ";
}

/// Colours each entry by its mark, so that all follow a change of theme.
class EntryColours : public QSyntaxHighlighter {
public:
    explicit EntryColours(QPlainTextEdit* view) : QSyntaxHighlighter(view->document()) {
        view->installEventFilter(this);
    }

protected:
    void highlightBlock(const QString& text) override {
        const auto is = [&](Console::Entry kind) { return text.startsWith(markOf(kind)); };
        if (is(Console::Entry::Output)) return;
        setFormat(0, static_cast<int>(text.size()),
                  is(Console::Entry::Input)   ? colors().accent
                  : is(Console::Entry::Error) ? colors().bad
                                              : colors().quiet);
    }

    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        if (event->type() == QEvent::PaletteChange) rehighlight();
        return false;
    }
};

/// A `$id` within a string stays as it is.
QString withId(const QString& line, qint64 id) {
    static const QRegularExpression stringOrId(R"("(?:[^"\\]|\\.)*"|\$id\b)");
    QString result;
    qsizetype done = 0;
    for (const QRegularExpressionMatch& match : stringOrId.globalMatch(line)) {
        if (match.captured() != "$id") continue;
        result += line.mid(done, match.capturedStart() - done) + QString::number(id);
        done = match.capturedEnd();
    }
    return result + line.mid(done);
}

}  // namespace

Console::Console()
    : entries_(new QPlainTextEdit),
      input_(makeEditableCombo(tr("Input"), tr("An input, such as put@store[0]($client, $id, \"tea\")"))),
      send_(new QPushButton(tr("Send"))),
      repeats_(new QCheckBox(tr("Keep sending"))),
      socket_(new QTcpSocket(this)) {
    entries_->setAccessibleName(tr("Inputs and outputs"));
    entries_->setReadOnly(true);
    entries_->setFrameShape(QFrame::NoFrame);
    entries_->setMaximumBlockCount(mostEntries);
    entries_->setPlaceholderText(tr("What you send and what comes back appears here."));
    new EntryColours(entries_);
    followFont(this, [this] {
        entries_->setFont(codeFont());
        input_->lineEdit()->setFont(codeFont());
    });
    input_->setToolTip(markup(tr("`$client` is this console's address. `$id` is a number that is new each time.")));
    send_->setProperty("role", "primary");
    repeats_->setToolTip(
        tr("Sends the line %1 times a second, so that you can watch what a killed node changes").arg(repeatsInSecond));
    QWidget* strip = makeStrip({input_, send_, repeats_});
    static_cast<QBoxLayout*>(strip->layout())->setStretchFactor(input_, 1);
    stack(this, {entries_, strip});

    socket_->setProxy(QNetworkProxy::NoProxy);
    repetition_.setInterval(1000 / repeatsInSecond);
    connect(send_, &QPushButton::clicked, this, &Console::send);
    connect(input_->lineEdit(), &QLineEdit::returnPressed, this, &Console::send);
    connect(&repetition_, &QTimer::timeout, this, [this] {
        // A line that is being typed is not ready to be sent.
        if (!input_->lineEdit()->isModified()) send();
    });
    connect(repeats_, &QCheckBox::toggled, this, [this](bool repeats) {
        input_->lineEdit()->setModified(false);
        repeats ? repetition_.start() : repetition_.stop();
    });
    connect(socket_, &QTcpSocket::readyRead, this, &Console::receive);
    connect(socket_, &QTcpSocket::stateChanged, this, &Console::showState);
    showState();
}

void Console::open(const runtime::Endpoint& endpoint, const QStringList& examples) {
    const QString typed = input_->currentText();
    input_->clear();
    input_->addItems(examples);
    if (!typed.isEmpty()) input_->setEditText(typed);
    socket_->connectToHost(toQString(endpoint.host), endpoint.port);
}

void Console::hangUp() {
    socket_->abort();
}

void Console::clear() {
    entries_->clear();
    input_->clear();
    lastId_ = 0;
}

void Console::add(Entry kind, const QString& text) {
    entries_->appendPlainText(markOf(kind) + (text.size() > longestEntry ? text.left(longestEntry) + "…" : text));
}

void Console::send() {
    const QString typed = input_->currentText().trimmed();
    if (typed.isEmpty() || socket_->state() != QAbstractSocket::ConnectedState) return;
    const QString line = withId(typed, lastId_ + 1);
    if (line != typed) ++lastId_;
    input_->lineEdit()->setModified(false);
    if (input_->findText(typed) < 0) input_->addItem(typed);
    add(Entry::Input, line);
    socket_->write(line.toUtf8() + '\n');
}

void Console::receive() {
    // A program may send without end. What could not stay in the view is not drawn.
    QList<QByteArray> lines;
    while (socket_->canReadLine()) lines << socket_->readLine().chopped(1);
    constexpr qsizetype mostAtOnce = 200;
    if (lines.size() > mostAtOnce)
        add(Entry::Note, tr("%1 came too fast to be shown").arg(countOf(lines.size() - mostAtOnce, "line")));
    for (const QByteArray& line : lines.last(std::min(lines.size(), mostAtOnce)))
        add(line.startsWith("error: ") || line.startsWith("{\"error\"") ? Entry::Error : Entry::Output, line);
}

void Console::showState() {
    const bool isOpen = socket_->state() == QAbstractSocket::ConnectedState;
    for (QWidget* control : std::initializer_list<QWidget*>{input_, send_, repeats_}) control->setEnabled(isOpen);
    if (isOpen) input_->setFocus();
    if (!isOpen) repeats_->setChecked(false);
}

}  // namespace perdix::widgets
