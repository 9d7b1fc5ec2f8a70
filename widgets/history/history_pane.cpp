#include "widgets/history/history_pane.h"

#include <QAction>
#include <QComboBox>
#include <QDateTime>
#include <QFileInfo>
#include <QLabel>
#include <QToolButton>

#include "core/language/overloaded.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/document/workspace_link.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

struct KindLook {
    Icon icon;
    QString plural;
    QString verb;
};

KindLook lookOf(const workspace::RecordId& id) {
    const auto tr = [](const char* text) { return HistoryPane::tr(text); };
    return std::visit(
        language::Overloaded{
            [&](workspace::SourceId) { return KindLook{Icon::Program, tr("Versions"), tr("Restore this version")}; },
            [&](workspace::RunId) { return KindLook{Icon::Run, tr("Runs"), tr("Show this run")}; },
            [&](workspace::VerdictId) { return KindLook{Icon::Verify, tr("Verdicts"), tr("Show this verdict")}; },
            [&](workspace::ScheduleId) { return KindLook{Icon::Simulate, tr("Schedules"), tr("Replay")}; },
        },
        id);
}

ListRow rowOf(const workspace::Record& record) {
    const bool isSource = std::holds_alternative<workspace::SourceId>(record.id);
    const QString recipe = toQString(record.recipe).trimmed();
    QStringList notes;
    if (isSource && record.ofThisText) notes << HistoryPane::tr("as it is now");
    if (!isSource && !record.ofThisText) notes << HistoryPane::tr("of another version of the source");
    if (!recipe.isEmpty()) notes << countOf(recipe.count('\n') + 1, "step");
    notes << QDateTime::fromSecsSinceEpoch(record.created.time_since_epoch().count()).toString("yyyy-MM-dd HH:mm:ss");
    const QString title = toQString(record.title);
    return {iconOf(lookOf(record.id).icon, record.ofThisText ? &Colors::accent : &Colors::quiet),
            withoutBackticks(title), notes.join(" · "), recipe.isEmpty() ? title : title + "\n`" + recipe + '`'};
}

}  // namespace

HistoryPane::HistoryPane(WorkspaceLink& workspace)
    : workspace_(workspace),
      model_(new ListModel),
      list_(new ListView(model_, tr("Records"), {})),
      kind_(new QComboBox),
      place_(makeLabel(TextRole::Quiet)),
      open_(new QAction(this)) {
    kind_->setAccessibleName(tr("Kind of record"));
    kind_->addItem(tr("Everything"));
    for (const workspace::RecordId& kind : std::initializer_list<workspace::RecordId>{
             workspace::SourceId(), workspace::RunId(), workspace::VerdictId(), workspace::ScheduleId()})
        kind_->addItem(lookOf(kind).plural, QVariant::fromValue(kind.index()));
    place_->setWordWrap(false);
    place_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    place_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    stack(this, {makePaneHeader({}, {kind_, makeToolButton(open_), place_}), list_});

    connect(open_, &QAction::triggered, this, [this] { emit recordChosen(currentRecord()->id); });
    connect(list_, &QAbstractItemView::activated, open_, &QAction::trigger);
    connect(list_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, &HistoryPane::refreshAction);
    connect(kind_, &QComboBox::activated, this, &HistoryPane::refresh);
    connect(&workspace, &WorkspaceLink::recordsChanged, this, &HistoryPane::refresh);
    connect(&workspace, &WorkspaceLink::changed, this, &HistoryPane::refresh);
    refresh();
}

const workspace::Record* HistoryPane::currentRecord() const {
    const QModelIndex row = list_->currentIndex();
    return row.isValid() ? &shown_[row.row()] : nullptr;
}

void HistoryPane::refresh() {
    const std::optional<workspace::RecordId> current =
        currentRecord() ? std::optional(currentRecord()->id) : std::nullopt;
    model_->setRows({});
    shown_ = workspace_.records();
    if (const QVariant kind = kind_->currentData(); kind.isValid())
        std::erase_if(shown_,
                      [&](const workspace::Record& record) { return record.id.index() != kind.value<std::size_t>(); });
    std::vector<ListRow> rows;
    rows.reserve(shown_.size());
    for (const workspace::Record& record : shown_) rows.push_back(rowOf(record));
    model_->setRows(std::move(rows));
    const auto again =
        std::ranges::find_if(shown_, [&](const workspace::Record& record) { return record.id == current; });
    list_->setCurrentIndex(model_->index(again == shown_.end() ? 0 : static_cast<int>(again - shown_.begin()), 0));

    const QString& path = workspace_.path();
    list_->setPlaceholder(path.isEmpty() ? tr("No workspace is open, so nothing is recorded.") : tr("Nothing yet."));
    setMarkup(place_, path.isEmpty() ? path : tr("Kept in %1").arg(QFileInfo(path).fileName()));
    place_->setToolTip(markup(path));
    refreshAction();
}

void HistoryPane::refreshAction() {
    const workspace::Record* record = currentRecord();
    open_->setText(record ? lookOf(record->id).verb : tr("Open"));
    open_->setEnabled(record && !(std::holds_alternative<workspace::SourceId>(record->id) && record->ofThisText));
}

}  // namespace perdix::widgets
