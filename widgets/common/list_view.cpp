#include "widgets/common/list_view.h"

#include <QHeaderView>
#include <QPainter>
#include <utility>

#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {

int ListModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int ListModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : ColumnCount;
}

QVariant ListModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) return {};
    const ListRow& row = rows_[index.row()];
    const bool note = index.column() == NoteColumn;
    switch (role) {
    case Qt::DisplayRole: return note ? row.note : row.text;
    case Qt::ToolTipRole: return markup(row.toolTip);
    case Qt::DecorationRole: return note ? QVariant() : row.icon;
    case Qt::ForegroundRole: return note ? colors().quiet : row.isAction ? colors().accent : QVariant();
    case Qt::TextAlignmentRole: return (Qt::AlignVCenter | (note ? Qt::AlignRight : Qt::AlignLeft)).toInt();
    case Qt::CheckStateRole:
        return note || !row.ticked ? QVariant() : QVariant(*row.ticked ? Qt::Checked : Qt::Unchecked);
    default: return {};
    }
}

Qt::ItemFlags ListModel::flags(const QModelIndex& index) const {
    return QAbstractTableModel::flags(index).setFlag(Qt::ItemIsUserCheckable,
                                                     data(index, Qt::CheckStateRole).isValid());
}

bool ListModel::setData(const QModelIndex& index, const QVariant& value, int role) {
    if (role != Qt::CheckStateRole || !flags(index).testFlag(Qt::ItemIsUserCheckable)) return false;
    emit tickAsked(index.row(), value.toInt() == Qt::Checked);
    return true;
}

void ListModel::updateRows(std::vector<ListRow> rows) {
    if (rows.size() != rows_.size() || rows.empty()) return setRows(std::move(rows));
    rows_ = std::move(rows);
    emit dataChanged(index(0, 0), index(rowCount() - 1, ColumnCount - 1));
}

void ListModel::setRows(std::vector<ListRow> rows) {
    beginResetModel();
    rows_ = std::move(rows);
    endResetModel();
}

ListView::ListView(QAbstractItemModel* model, const QString& name, QString placeholder)
    : placeholder_(std::move(placeholder)) {
    model->setParent(this);
    QTreeView::setModel(model);
    setProperty("role", "list");
    setAccessibleName(name);
    setHeaderHidden(true);
    setRootIsDecorated(false);
    setAllColumnsShowFocus(true);
    setMinimumHeight(2 * fontMetrics().height());
    header()->setStretchLastSection(false);
    header()->setSectionResizeMode(ListModel::TextColumn, QHeaderView::Stretch);
    header()->setSectionResizeMode(ListModel::NoteColumn, QHeaderView::ResizeToContents);
}

void ListView::paintEvent(QPaintEvent* event) {
    QTreeView::paintEvent(event);
    if (model()->rowCount() > 0) return;
    QPainter painter(viewport());
    painter.setPen(colors().quiet);
    painter.drawText(viewport()->rect(), Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
}

}  // namespace perdix::widgets
