#pragma once

#include <QAbstractTableModel>
#include <QIcon>
#include <QTreeView>
#include <optional>
#include <vector>

namespace perdix::widgets {

/// A line of a list: an icon and a text, and a short quiet note at its right. All text is plain.
struct ListRow {
    QIcon icon;
    QString text;
    QString note;
    /// With names in backticks.
    QString toolTip;
    /// Set if the row has a box to tick.
    std::optional<bool> ticked;
    /// A click on it does what it says, so it looks like a link.
    bool isAction = false;
};

class ListModel : public QAbstractTableModel {
    Q_OBJECT

public:
    enum Column : quint8 { TextColumn, NoteColumn, ColumnCount };

    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role = Qt::DisplayRole) const override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;

    void setRows(std::vector<ListRow> rows);
    /// The same, but the view keeps its place if there are as many as before.
    void updateRows(std::vector<ListRow> rows);

signals:
    /// The user asks for a row's tick to change.
    void tickAsked(int row, bool ticked);

private:
    std::vector<ListRow> rows_;
};

class ListView : public QTreeView {
    Q_OBJECT

public:
    /// Takes over the model, which has two columns. `placeholder` is shown while it has no rows.
    ListView(QAbstractItemModel* model, const QString& name, QString placeholder);

    void setPlaceholder(const QString& placeholder) { placeholder_ = placeholder; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QString placeholder_;
};

}  // namespace perdix::widgets
