#include "widgets/graph/graph_search.h"

#include <QAction>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QToolButton>
#include <algorithm>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

/// Whole names come first, and then all in the order of the program.
std::vector<GraphMatch> matchesIn(const Variant& variant, Machinery machinery, const QString& wanted) {
    const CheckedProgram& program = variant.folded();
    std::vector<GraphMatch> whole;
    std::vector<GraphMatch> partial;
    const auto consider = [&](const QString& name, const GraphMatch& match) {
        if (!name.contains(wanted, Qt::CaseInsensitive)) return;
        std::vector<GraphMatch>& matches = name.size() == wanted.size() ? whole : partial;
        if (std::ranges::find(matches, match) == matches.end()) matches.push_back(match);
    };
    for (const Component& component : program.syntax.components)
        consider(toQString(component.name), {toQString(component.name)});
    const FoldedFlow flow = foldDataflow(variant, {}, machinery);
    for (const Vertex& vertex : flow.vertices) {
        if (!vertex.relation) continue;
        const QString name = toQString(program.relations[*vertex.relation].name);
        consider(name, {toQString(program.component(*vertex.component).name), name});
    }
    whole.insert(whole.end(), partial.begin(), partial.end());
    return whole;
}

}  // namespace

GraphSearch::GraphSearch() : wanted_(new QLineEdit), count_(makeLabel(TextRole::Quiet)) {
    wanted_->setAccessibleName(tr("Search the graph"));
    wanted_->setPlaceholderText(tr("A relation or a component; Enter goes there"));
    wanted_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    count_->setWordWrap(false);
    count_->setMinimumWidth(0);
    QAction* previous = addAction(iconOf(Icon::Up), tr("Previous in the graph"), this, [this] { step(-1); });
    QAction* next = addAction(iconOf(Icon::Expanded), tr("Next in the graph"), this, [this] { step(1); });
    QAction* close = addAction(iconOf(Icon::Fails), tr("Close the search of the graph"), this, &GraphSearch::dismiss);
    stack(this, {makePaneHeader(
                    {}, {wanted_, count_, makeToolButton(previous), makeToolButton(next), makeToolButton(close)})});
    hide();

    connect(wanted_, &QLineEdit::textChanged, this, [this] {
        current_.reset();
        search();
    });
}

void GraphSearch::open() {
    show();
    wanted_->setFocus();
    wanted_->selectAll();
    search();
}

void GraphSearch::setProgram(const Variant& variant, Machinery machinery) {
    variant_ = variant;
    machinery_ = machinery;
    if (!isHidden()) search();
}

void GraphSearch::search() {
    const QString wanted = wanted_->text().trimmed();
    matches_ = variant_ && !wanted.isEmpty() ? matchesIn(*variant_, machinery_, wanted) : std::vector<GraphMatch>();
    showCount();
    emit textChanged(wanted);
}

void GraphSearch::step(int distance) {
    if (matches_.empty()) return;
    const std::ptrdiff_t count = std::ssize(matches_);
    const std::ptrdiff_t at = std::find(matches_.begin(), matches_.end(), current_) - matches_.begin();
    current_ = matches_[at == count && distance > 0 ? 0 : (at + distance + count) % count];
    showCount();
    emit matchChosen(*current_);
}

void GraphSearch::showCount() {
    const auto at = std::find(matches_.begin(), matches_.end(), current_);
    QString text = matches_.empty() ? tr("Nothing found") : tr("%1 found").arg(matches_.size());
    if (at != matches_.end()) text = tr("%1 of %2").arg(at - matches_.begin() + 1).arg(matches_.size());
    setMarkup(count_, wanted_->text().trimmed().isEmpty() ? QString() : text);
}

void GraphSearch::dismiss() {
    hide();
    emit textChanged({});
    emit dismissed();
}

void GraphSearch::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Escape) return dismiss();
    if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter) return QWidget::keyPressEvent(event);
    step(event->modifiers().testFlag(Qt::ShiftModifier) ? -1 : 1);
}

}  // namespace perdix::widgets
