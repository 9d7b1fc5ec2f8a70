#include "widgets/help/manual_view.h"

#include <QAbstractTextDocumentLayout>
#include <QDesktopServices>
#include <QDir>
#include <QFileInfo>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextTable>

#include "widgets/common/text.h"
#include "widgets/help/manual.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int pageMargin = 18;

void styleBlock(const QTextBlock& block) {
    QTextBlockFormat format = block.blockFormat();
    const auto isCode = [](const QTextBlock& one) {
        return one.blockFormat().hasProperty(QTextFormat::BlockCodeFence);
    };
    const double gap = magnified(7);
    if (isCode(block)) {
        format.setBackground(colors().window);
        format.setNonBreakableLines(false);
        format.setTopMargin(isCode(block.previous()) ? 0 : gap);
        format.setBottomMargin(isCode(block.next()) ? 0 : gap);
    } else if (QTextCursor(block).currentTable() == nullptr) {
        format.setTopMargin(format.headingLevel() > 1 ? 3 * gap : block.textList() != nullptr ? gap / 2 : gap);
        format.setBottomMargin(block.textList() != nullptr ? gap / 2 : gap);
    }
    QTextCursor(block).setBlockFormat(format);
}

void styleTable(QTextTable& table) {
    QTextTableFormat format = table.format();
    format.setBorder(0);
    format.setCellSpacing(0);
    format.setBorderCollapse(true);
    format.setCellPadding(magnified(4));
    format.setTopMargin(magnified(4));
    format.setBottomMargin(magnified(8));
    table.setFormat(format);
    for (int index = 0; index < table.rows() * table.columns(); ++index) {
        QTextTableCell cell = table.cellAt(index / table.columns(), index % table.columns());
        QTextTableCellFormat lined = cell.format().toTableCellFormat();
        lined.setBottomBorder(1);
        lined.setBottomBorderStyle(QTextFrameFormat::BorderStyle_Solid);
        lined.setBottomBorderBrush(colors().border);
        lined.setRightPadding(magnified(12));
        cell.setFormat(lined);
    }
}

/// Colours links, gives code the size of the text, and keeps pictures within the page.
void styleFragments(QTextDocument& document, int pictureWidth) {
    std::vector<std::pair<QTextCursor, QTextCharFormat>> changes;
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        for (auto part = block.begin(); !part.atEnd(); ++part) {
            QTextCharFormat format = part.fragment().charFormat();
            if (format.isAnchor()) format.setForeground(colors().accent);
            if (format.isImageFormat()) format.setProperty(QTextFormat::ImageWidth, pictureWidth);
            if (format.hasProperty(QTextFormat::FontFamilies)) {
                format.setFontFamilies({"monospace"});
                format.clearProperty(QTextFormat::FontPointSize);
            }
            QTextCursor cursor(&document);
            cursor.setPosition(part.fragment().position());
            cursor.setPosition(cursor.position() + part.fragment().length(), QTextCursor::KeepAnchor);
            if (format != part.fragment().charFormat()) changes.emplace_back(cursor, format);
        }
    }
    for (auto& [cursor, format] : changes) cursor.setCharFormat(format);
}

}  // namespace

ManualView::ManualView() {
    setAccessibleName(tr("Manual"));
    setFrameShape(QFrame::NoFrame);
    setOpenLinks(false);
    connect(this, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) {
        if (link.isRelative()) return emit linkChosen(resolved(link.toString()));
        QDesktopServices::openUrl(link);
    });
}

QString ManualView::resolved(const QString& link) const {
    return link.startsWith('#') ? page_ + link : QDir::cleanPath(QFileInfo(page_).path() + '/' + link);
}

bool ManualView::goTo(const QString& place) {
    const QString page = place.section('#', 0, 0);
    if (!readManualPage(page)) return false;
    anchor_ = place.section('#', 1);
    if (std::exchange(page_, page) != page) typeset();
    scrollToAnchor();
    return true;
}

void ManualView::typeset() {
    constexpr int widestPicture = 720;
    document()->setMarkdown(readManualPage(page_).value_or(QString()));
    document()->setDocumentMargin(pageMargin);
    QTextCursor edits(document());
    edits.beginEditBlock();
    // Qt leaves the escape of a bar in a table's code.
    for (QTextCursor bar = document()->find("\\|"); !bar.isNull(); bar = document()->find("\\|", bar))
        bar.insertText("|");
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) styleBlock(block);
    for (QTextFrame* frame : document()->rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) styleTable(*table);
    }
    styleFragments(*document(), widestPicture);
    edits.endEditBlock();
    markWords(words_);
}

void ManualView::scrollToAnchor() {
    QTextBlock found;
    if (anchor_.startsWith(':')) {
        const QTextCursor match = document()->find(anchor_.mid(1), 0, QTextDocument::FindCaseSensitively);
        found = match.block();
        if (!match.isNull()) setTextCursor(match);
    }
    for (QTextBlock block = document()->begin(); block.isValid() && !found.isValid(); block = block.next()) {
        if (block.blockFormat().headingLevel() > 1 && anchorOf(block.text()) == anchor_) found = block;
    }
    // The scroll bar knows the page's height only once all of it is laid out.
    document()->documentLayout()->blockBoundingRect(document()->lastBlock());
    verticalScrollBar()->setMaximum(qRound(document()->size().height()) - viewport()->height());
    const double top = found.isValid() ? document()->documentLayout()->blockBoundingRect(found).top() - pageMargin : 0;
    verticalScrollBar()->setValue(qRound(top));
}

void ManualView::markWords(const QString& words) {
    words_ = words;
    QTextCharFormat tint;
    tint.setBackground(colors().noticeFill);
    QList<QTextEdit::ExtraSelection> marks;
    for (const QString& word : wordsOf(words)) {
        // One letter is everywhere.
        if (word.size() < 2) continue;
        for (QTextCursor match = document()->find(word); !match.isNull(); match = document()->find(word, match))
            marks.push_back({match, tint});
    }
    setExtraSelections(marks);
}

QVariant ManualView::loadResource(int type, const QUrl& name) {
    if (type != QTextDocument::ImageResource) return {};
    return QImage(":/docs/" + resolved(name.toString()));
}

void ManualView::changeEvent(QEvent* event) {
    QTextBrowser::changeEvent(event);
    if (event->type() != QEvent::PaletteChange || page_.isEmpty()) return;
    const int position = verticalScrollBar()->value();
    typeset();
    verticalScrollBar()->setValue(position);
}

void ManualView::resizeEvent(QResizeEvent* event) {
    QTextBrowser::resizeEvent(event);
    // A page that was chosen before the window was shown has only now got its width.
    if (!event->oldSize().isValid()) scrollToAnchor();
}

}  // namespace perdix::widgets
