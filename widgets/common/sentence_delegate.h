#pragma once

#include <QStyledItemDelegate>

class QTextDocument;
class QTreeView;

namespace perdix::widgets {

/// Shows each row of a ListModel whole, however narrow the view is. It wraps the text, sets the names in backticks as
/// code, and puts the note after it.
class SentenceDelegate : public QStyledItemDelegate {
public:
    /// Installs itself.
    explicit SentenceDelegate(QTreeView* view);

    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override;
    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;

private:
    int indent() const;
    void typeset(QTextDocument& text, const QModelIndex& index) const;

    QTreeView* view_;
};

}  // namespace perdix::widgets
