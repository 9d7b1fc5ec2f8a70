#include "widgets/performance/run_list.h"

#include <QAction>
#include <QToolButton>
#include <algorithm>

#include "core/measure/figure_text.h"
#include "core/measure/repeats.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/performance/runner.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QString stateOf(const RunRecord& record) {
    if (record.progress) return RunList::tr("running");
    if (record.status == RunStatus::Finished) {
        const bool inconclusive =
            std::ranges::any_of(record.entrants, measure::limitedByHostThroughout, &workspace::Entrant::measurement);
        return inconclusive ? RunList::tr("inconclusive") : QString();
    }
    return !record.status || record.status == RunStatus::Cancelled ? RunList::tr("stopped") : RunList::tr("failed");
}

ListRow rowOf(const RunRecord& record, const std::string& source) {
    QStringList names;
    for (const workspace::Entrant& entrant : record.entrants) names << toQString(entrant.name);
    const QString title = QString("%1. %2").arg(QString::number(record.number), joinedWithAnd(names));
    QStringList notes{stateOf(record)};
    QStringList details{title};
    if (record.source != source) {
        notes << RunList::tr("other source");
        details << RunList::tr("Of another version of the source.");
    }
    if (record.hasPoints()) {
        const Measurement& first = record.entrants.front().measurement;
        notes << RunList::tr("%1% CPU").arg(100 * first.cpuShare);
        if (first.simulated) notes << RunList::tr("simulated");
        if (first.compiled) notes << RunList::tr("compiled");
        details << toQString(measure::describeNodes(first));
    }
    notes.removeAll(QString());
    return {{}, title, notes.join(" · "), details.join('\n'), record.shown};
}

}  // namespace

RunList::RunList(Runner& runner, const Document& document, const QList<QAction*>& adding)
    : runner_(runner),
      document_(document),
      model_(new ListModel),
      list_(new ListView(model_, tr("Runs"), tr("Runs are listed here.\nTick several to overlay them."))),
      remove_(addAction(iconOf(Icon::Remove), tr("Take this run off the queue"), QKeySequence::Delete)) {
    remove_->setShortcutContext(Qt::WidgetWithChildrenShortcut);
    stack(this, {list_, makeStrip({makeToolButton(adding.first()), makeToolButton(adding.last()), nullptr,
                                   makeToolButton(remove_)})});

    connect(remove_, &QAction::triggered, this, [this] { runner_.dropWaiting(*currentWaiting()); });
    connect(model_, &ListModel::tickAsked, &runner, &Runner::setShown);
    connect(list_->selectionModel(), &QItemSelectionModel::currentRowChanged, this,
            [this] { remove_->setEnabled(currentWaiting().has_value()); });
    connect(&runner, &Runner::changed, this, &RunList::refresh);
    connect(&runner, &Runner::progressed, this, &RunList::refresh);
    connect(&document, &Document::evaluated, this, &RunList::refresh);
    refresh();
}

std::optional<std::size_t> RunList::currentWaiting() const {
    const std::ptrdiff_t position = list_->currentIndex().row() - std::ssize(runner_.records());
    return position < 0 ? std::nullopt : std::optional<std::size_t>(position);
}

void RunList::refresh() {
    const std::string source = document_.text().toStdString();
    std::vector<ListRow> rows;
    for (const RunRecord& record : runner_.records()) rows.push_back(rowOf(record, source));
    for (const RunRequest& request : runner_.waiting())
        rows.push_back({iconOf(Icon::Pending, &Colors::quiet), request.title(), tr("waiting"), request.title()});
    const bool grows = std::ssize(rows) > model_->rowCount();
    model_->updateRows(std::move(rows));
    if (grows) list_->scrollToBottom();
    remove_->setEnabled(currentWaiting().has_value());
}

}  // namespace perdix::widgets
