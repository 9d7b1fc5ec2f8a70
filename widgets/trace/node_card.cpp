#include "widgets/trace/node_card.h"

#include <QLabel>
#include <QListView>
#include <QPainter>
#include <QStyledItemDelegate>
#include <algorithm>
#include <numeric>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

/// In characters.
constexpr int longestCell = 28;
constexpr int shortestCell = 3;
constexpr int markWidth = 2;
constexpr int longestToolTip = 600;

/// Shortens the longest columns first, until all of them fit with a space after each.
std::vector<int> fitted(std::vector<int> widths, int room) {
    for (int most = longestCell; most >= shortestCell; --most) {
        for (int& width : widths) width = std::min(width, most);
        if (std::reduce(widths.begin(), widths.end()) + std::ssize(widths) <= room) break;
    }
    return widths;
}

/// The end of a value stays, since that is where `acceptor[0]` and `acceptor[1]` differ.
QString shortenedTo(const QString& text, int width) {
    if (text.size() <= width) return text;
    const int tail = width / 2;
    return text.left(width - tail - 1) + u'…' + text.right(tail);
}

Tint tintOf(FactChange change) {
    switch (change) {
    case FactChange::Added: return {colors().good, colors().goodFill};
    case FactChange::Removed: return {colors().bad, colors().badFill};
    case FactChange::Passing: return {colors().notice, colors().noticeFill};
    case FactChange::None: break;
    }
    return {colors().text, colors().base};
}

/// A table's first line is twice as high: the relation's name stands over those of its columns.
class FactDelegate : public QStyledItemDelegate {
public:
    explicit FactDelegate(NodeFactsModel* model) : QStyledItemDelegate(model), model_(*model) {}

    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        const NodeFactsModel::Line& line = model_.lines()[index.row()];
        const int lines = line.row == nullptr && !line.table->columns.isEmpty() ? 2 : 1;
        return {1, lines * option.fontMetrics.height() + (line.row == nullptr ? 4 : 1)};
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        const auto& [table, row] = model_.lines()[index.row()];
        const double character = QFontMetricsF(option.font).horizontalAdvance('0');
        QRectF rest(option.rect);
        QFont font = option.font;
        QFont bold = font;
        bold.setBold(true);
        painter->save();
        painter->setFont(bold);
        if (row == nullptr) {
            painter->setPen(colors().text);
            painter->drawText(rest.adjusted(character / 2, 3, 0, 0), Qt::AlignTop, table->relation);
            rest.setTop(rest.bottom() - option.fontMetrics.height() - 1);
            painter->setPen(colors().border);
            painter->drawLine(option.rect.bottomLeft(), option.rect.bottomRight());
        } else {
            const Tint tint = tintOf(row->change);
            painter->fillRect(rest, tint.fill);
            painter->setPen(tint.line);
            painter->drawText(rest.adjusted(character / 2, 0, 0, 0), Qt::AlignVCenter, markOf(row->change));
            painter->setPen(colors().accent);
            if (option.state.testFlag(QStyle::State_Selected)) painter->drawRect(option.rect.adjusted(0, 0, -1, -1));
            font.setStrikeOut(row->change == FactChange::Removed);
        }
        painter->setFont(font);
        painter->setPen(row == nullptr ? colors().quiet : colors().text);
        rest.setLeft(rest.left() + markWidth * character);
        if (row != nullptr && row->cells.isEmpty()) painter->drawText(rest, Qt::AlignVCenter, "()");
        const std::vector<int> widths = fitted(table->widths, static_cast<int>(rest.width() / character));
        for (qsizetype column = 0; const QString& text : row == nullptr ? table->columns : row->cells) {
            const int width = widths[column++];
            painter->drawText(rest, Qt::AlignVCenter | Qt::TextSingleLine, shortenedTo(text, width));
            rest.setLeft(rest.left() + (width + 1) * character);
        }
        painter->restore();
    }

private:
    const NodeFactsModel& model_;
};

QString stateOf(const NodeFacts& facts, bool stopped) {
    const std::optional<TickSpan>& ticks = facts.moment.ticks;
    if (stopped) return NodeCard::tr("stopped");
    if (!ticks) return NodeCard::tr("no tick yet");
    if (facts.tables.empty())
        return (facts.hasMore ? NodeCard::tr("tick %1, no match") : NodeCard::tr("tick %1, empty")).arg(ticks->last);
    return ticks->first == ticks->last ? NodeCard::tr("tick %1").arg(ticks->last)
                                       : NodeCard::tr("ticks %1–%2").arg(ticks->first).arg(ticks->last);
}

}  // namespace

QString markOf(FactChange change) {
    switch (change) {
    case FactChange::Added: return "+";
    case FactChange::Removed: return "−";
    case FactChange::Passing: return "±";
    case FactChange::None: break;
    }
    return {};
}

int NodeFactsModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(lines_.size());
}

QVariant NodeFactsModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid() || (role != Qt::DisplayRole && role != Qt::ToolTipRole && role != MarkRole)) return {};
    const auto& [table, row] = lines_[index.row()];
    if (role == MarkRole) return row == nullptr ? QString() : markOf(row->change);
    const QString text = row == nullptr ? table->relation + ": " + table->columns.join(", ")
                                        : table->relation + '(' + row->cells.join(", ") + ')';
    return role == Qt::ToolTipRole ? codeMarkup(shortenedTo(text, longestToolTip)) : text;
}

Qt::ItemFlags NodeFactsModel::flags(const QModelIndex& index) const {
    return QAbstractListModel::flags(index).setFlag(Qt::ItemIsSelectable,
                                                    index.isValid() && lines_[index.row()].row != nullptr);
}

void NodeFactsModel::setTables(std::vector<FactTable> tables) {
    beginResetModel();
    tables_ = std::move(tables);
    lines_.clear();
    for (const FactTable& table : tables_) {
        lines_.push_back({&table});
        for (const FactRow& row : table.rows) lines_.push_back({&table, &row});
    }
    endResetModel();
}

NodeCard::NodeCard()
    : model_(new NodeFactsModel(this)), list_(new QListView), name_(makeLabel(TextRole::Heading)), state_(new QLabel) {
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    name_->setWordWrap(false);
    // A name ends in the number that tells it from its neighbours, so the state is cut short first.
    state_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    state_->setProperty("role", "quiet");
    list_->setProperty("code", true);
    list_->setFrameShape(NoFrame);
    list_->setModel(model_);
    list_->setItemDelegate(new FactDelegate(model_));
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    QWidget* title = sideBySide({name_, state_}, 6);
    title->layout()->setContentsMargins(4, 1, 4, 2);
    stack(this, {title, list_});
    layout()->setContentsMargins(2, 2, 2, 2);

    connect(list_, &QListView::pressed, this, &NodeCard::pressed);
    connect(list_, &QListView::activated, this, &NodeCard::activated);
    connect(list_->selectionModel(), &QItemSelectionModel::selectionChanged, this, &NodeCard::selectionChanged);
}

void NodeCard::present(const QString& name, std::size_t lane, bool stopped, const NodeFacts& facts) {
    const bool sameNode = node_ == facts.moment.node;
    const int top = sameNode ? list_->indexAt({0, 0}).row() : 0;
    const std::optional<Fact> chosen = sameNode && selected() ? std::optional(selected()->fact) : std::nullopt;
    node_ = facts.moment.node;
    lane_ = lane;
    name_->setText(codeMarkup(name));
    state_->setText(stateOf(facts, stopped));
    list_->setAccessibleName(tr("Facts of %1").arg(name));
    model_->setTables(facts.tables);

    const std::vector<NodeFactsModel::Line>& lines = model_->lines();
    const auto firstRow = [&](const auto& test) {
        const auto line = std::ranges::find_if(lines, [&](const auto& one) { return one.row && test(*one.row); });
        return model_->index(static_cast<int>(line - lines.begin()));
    };
    list_->scrollTo(model_->index(top), QListView::PositionAtTop);
    list_->scrollTo(firstRow([](const FactRow& row) { return row.change != FactChange::None; }));
    list_->setCurrentIndex(firstRow([&](const FactRow& row) { return row.fact == chosen; }));
    update();
}

void NodeCard::setCurrent(bool current) {
    current_ = current;
    if (!current) list_->clearSelection();
    update();
}

const FactRow* NodeCard::selected() const {
    const QModelIndexList rows = list_->selectionModel()->selectedRows();
    return rows.isEmpty() ? nullptr : model_->lines()[rows.first().row()].row;
}

void NodeCard::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const Tint tint = nodeTint(lane_);
    painter.setPen(QPen(current_ ? tint.line : colors().border, current_ ? 2 : 1));
    painter.setBrush(tint.fill);
    painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 3, 3);
}

void NodeCard::mousePressEvent(QMouseEvent* /*event*/) {
    emit pressed();
}

}  // namespace perdix::widgets
