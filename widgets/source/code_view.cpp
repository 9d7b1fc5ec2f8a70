#include "widgets/source/code_view.h"

#include <QPainter>
#include <QTextBlock>
#include <algorithm>
#include <utility>

#include "widgets/source/highlighter.h"
#include "widgets/theme/theme.h"

namespace perdix {
namespace {

constexpr int markWidth = 11;
constexpr int gutterPadding = 4;
constexpr int spacesPerTab = 4;

}  // namespace

CodeView::CodeView() : gutter_(new QWidget(this)), highlighter_(new Highlighter(document())) {
    setFrameShape(NoFrame);
    setFont(codeFont());
    setTabStopDistance(spacesPerTab * fontMetrics().horizontalAdvance(' '));
    setTabChangesFocus(true);
    setUndoRedoEnabled(false);
    gutter_->installEventFilter(this);
    connect(this, &QPlainTextEdit::blockCountChanged, this, &CodeView::placeGutter);
    connect(this, &QPlainTextEdit::updateRequest, gutter_, qOverload<>(&QWidget::update));
    placeGutter();
}

QString CodeView::code() const {
    return document()->toRawText().replace(QChar::ParagraphSeparator, '\n');
}

void CodeView::setErrorLines(QList<QTextCursor> lines) {
    errorLines_ = std::move(lines);
    gutter_->update();
}

void CodeView::setLineLabels(QStringList labels) {
    lineLabels_ = std::move(labels);
    placeGutter();
}

void CodeView::resizeEvent(QResizeEvent* event) {
    QPlainTextEdit::resizeEvent(event);
    placeGutter();
}

void CodeView::changeEvent(QEvent* event) {
    QPlainTextEdit::changeEvent(event);
    if (event->type() == QEvent::PaletteChange) highlighter_->rehighlight();
}

bool CodeView::eventFilter(QObject* watched, QEvent* event) {
    if (watched != gutter_ || event->type() != QEvent::Paint) return QPlainTextEdit::eventFilter(watched, event);
    paintGutter();
    return true;
}

void CodeView::placeGutter() {
    const QString widest = lineLabels_.isEmpty() ? QString::number(std::max(blockCount(), 10))
                                                 : std::ranges::max(std::as_const(lineLabels_), {}, &QString::size);
    const int width = markWidth + fontMetrics().horizontalAdvance(widest) + gutterPadding;
    setViewportMargins(width, 0, 0, 0);
    gutter_->setGeometry(0, 0, width, height());
}

void CodeView::paintGutter() {
    QPainter painter(gutter_);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font());
    painter.fillRect(gutter_->rect(), colors().surface);
    for (QTextBlock block = firstVisibleBlock(); block.isValid(); block = block.next()) {
        const double top = blockBoundingGeometry(block).translated(contentOffset()).top();
        if (top > height()) break;
        const QRectF line(0, top, gutter_->width() - gutterPadding, fontMetrics().height());
        const bool wrong = std::ranges::any_of(errorLines_, [&](const QTextCursor& at) { return at.block() == block; });
        painter.setPen(wrong ? colors().bad : colors().quiet);
        painter.drawText(line, Qt::AlignRight,
                         lineLabels_.value(block.blockNumber(), QString::number(block.blockNumber() + 1)));
        if (!wrong) continue;
        painter.setBrush(colors().bad);
        painter.drawEllipse(QPointF(markWidth / 2.0, line.center().y()), 2.5, 2.5);
    }
}

}  // namespace perdix
