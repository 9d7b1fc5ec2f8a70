#pragma once

#include <QAbstractListModel>
#include <QFrame>

#include "widgets/trace/fact_tables.h"

class QLabel;
class QListView;

namespace perdix::widgets {

/// A node's tables, one below the other. Each starts with a line that names the relation and its columns.
class NodeFactsModel : public QAbstractListModel {
    Q_OBJECT

public:
    enum Role : quint16 { MarkRole = Qt::UserRole };
    struct Line {
        const FactTable* table = nullptr;
        /// Null for the line with the names.
        const FactRow* row = nullptr;
    };

    using QAbstractListModel::QAbstractListModel;

    int rowCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;

    void setTables(std::vector<FactTable> tables);
    const std::vector<Line>& lines() const { return lines_; }

private:
    std::vector<FactTable> tables_;
    std::vector<Line> lines_;
};

/// "+", "−", "±", or nothing.
QString markOf(FactChange change);

/// One node's name and facts.
class NodeCard : public QFrame {
    Q_OBJECT

public:
    NodeCard();

    /// The lane decides the node's colour.
    void present(const QString& name, std::size_t lane, bool stopped, const NodeFacts& facts);
    NodeId node() const { return node_; }
    void setCurrent(bool current);
    /// Null if no fact is selected.
    const FactRow* selected() const;

signals:
    void pressed();
    void selectionChanged();
    void activated();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    NodeFactsModel* model_;
    QListView* list_;
    QLabel* name_;
    QLabel* state_;
    NodeId node_;
    std::size_t lane_ = 0;
    bool current_ = false;
};

}  // namespace perdix::widgets
