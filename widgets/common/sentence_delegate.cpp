#include "widgets/common/sentence_delegate.h"

#include <QHeaderView>
#include <QPainter>
#include <QTextDocument>

#include "widgets/common/list_view.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int sentenceMargin = 3;

}  // namespace

SentenceDelegate::SentenceDelegate(QTreeView* view) : QStyledItemDelegate(view), view_(view) {
    view->setItemDelegate(this);
    view->hideColumn(ListModel::NoteColumn);
    connect(view->header(), &QHeaderView::sectionResized, this, [this] { emit sizeHintChanged({}); });
}

int SentenceDelegate::indent() const {
    return view_->fontMetrics().height() + 2 * sentenceMargin;
}

void SentenceDelegate::typeset(QTextDocument& text, const QModelIndex& index) const {
    text.setDefaultFont(view_->font());
    text.setDocumentMargin(sentenceMargin);
    const QVariant link = index.data(Qt::ForegroundRole);
    const QString style =
        link.isValid() ? link.value<QColor>().name() + "; text-decoration: underline" : colors().text.name();
    text.setHtml(QString("<span style='color: %1'>%2</span> <span style='color: %3'>%4</span>")
                     .arg(style, markup(index.data().toString()), colors().quiet.name(),
                          markup(index.siblingAtColumn(ListModel::NoteColumn).data().toString())));
    text.setTextWidth(view_->columnWidth(ListModel::TextColumn) - indent());
}

QSize SentenceDelegate::sizeHint(const QStyleOptionViewItem& /*option*/, const QModelIndex& index) const {
    QTextDocument text;
    typeset(text, index);
    return {indent(), qCeil(text.size().height())};
}

void SentenceDelegate::paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const {
    if (option.state.testFlag(QStyle::State_Selected)) painter->fillRect(option.rect, colors().accentFill);
    const int side = view_->fontMetrics().height();
    const QRect icon(option.rect.topLeft() + QPoint(2 * sentenceMargin, sentenceMargin), QSize(side, side));
    index.data(Qt::DecorationRole).value<QIcon>().paint(painter, icon);
    QTextDocument text;
    typeset(text, index);
    painter->save();
    painter->translate(option.rect.left() + indent(), option.rect.top());
    text.drawContents(painter);
    painter->restore();
}

}  // namespace perdix::widgets
