#include "widgets/teaching/start_page.h"

#include <QFileInfo>
#include <QLabel>

#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/workspace_link.h"
#include "widgets/teaching/lesson_files.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {

namespace {

ListModel* modelOfPrograms(const QIcon& icon, const std::vector<BuiltInSample>& programs) {
    std::vector<ListRow> rows;
    rows.reserve(programs.size());
    for (const BuiltInSample& one : programs)
        rows.push_back({icon, one.title, QFileInfo(one.path).fileName(), one.title});
    auto* model = new ListModel;
    model->setRows(std::move(rows));
    return model;
}

const workspace::LessonPlace* placeIn(const QString& lessonPath, const std::vector<workspace::StartedLesson>& started) {
    for (const workspace::StartedLesson& one : started) {
        if (toQString(one.place.lesson) == lessonPath) return &one.place;
    }
    return nullptr;
}

std::vector<ListRow> rowsOfLessons(const std::vector<BuiltInSample>& lessons,
                                   const std::vector<workspace::StartedLesson>& started) {
    std::vector<ListRow> rows;
    for (const BuiltInSample& lesson : lessons) {
        const workspace::LessonPlace* place = placeIn(lesson.path, started);
        const QIcon icon = place != nullptr && place->isFinished ? iconOf(Icon::Holds, &Colors::good)
                                                                 : iconOf(Icon::Run, &Colors::accent);
        rows.push_back({icon, lesson.title, progressNoteOf(lesson.path, started), lesson.title});
    }
    return rows;
}

QWidget* makeColumnOf(QWidget* upper, QWidget* lower) {
    auto* column = new QWidget;
    QBoxLayout* layout = makeColumn(column, 6);
    layout->addWidget(upper);
    layout->addWidget(lower, 1);
    return column;
}

}  // namespace

QString progressNoteOf(const QString& lessonPath, const std::vector<workspace::StartedLesson>& started) {
    const workspace::LessonPlace* place = placeIn(lessonPath, started);
    if (place == nullptr) return {};
    if (std::ranges::count(builtInAssignments(), lessonPath, &BuiltInSample::path) > 0)
        return place->isFinished ? StartPage::tr("Handed in") : StartPage::tr("Started");
    return place->isFinished ? StartPage::tr("Done") : StartPage::tr("At task %1").arg(place->task + 1);
}

StartPage::StartPage(WorkspaceLink& workspace)
    : workspace_(workspace), lessons_(new ListModel), assignments_(new ListModel) {
    setAccessibleName(tr("Start page"));
    showProgress();
    const std::vector<BuiltInSample> templates = DocumentFiles::templates();
    const std::vector<BuiltInSample> samples = DocumentFiles::samples();
    auto* columns = new QHBoxLayout;
    columns->setSpacing(24);
    columns->addWidget(makeColumnOf(makeList(tr("Lessons"), lessons_, builtInLessons()),
                                    makeList(tr("Assignments"), assignments_, builtInAssignments())),
                       1);
    columns->addWidget(
        makeColumnOf(
            makeList(tr("Templates"), modelOfPrograms(iconOf(Icon::Program, &Colors::accent), templates), templates),
            makeList(tr("Samples"), modelOfPrograms(iconOf(Icon::Samples, &Colors::accent), samples), samples)),
        2);
    QBoxLayout* page = makeSheet();
    page->setContentsMargins(24, 16, 24, 12);
    page->addWidget(makeLabel(TextRole::Figure, markup(tr("Perdix"))));
    page->addWidget(
        makeLabel(TextRole::Quiet, markup(tr("Write a distributed protocol, check it, and scale it by rewriting. "
                                             "If this is new to you, start with lesson 1. F1 gives help."))));
    page->addLayout(columns, 1);
    stack(this, {page->parentWidget()});
    connect(&workspace, &WorkspaceLink::changed, this, [this] {
        if (isVisible()) showProgress();
    });
}

void StartPage::showEvent(QShowEvent* /*event*/) {
    showProgress();
}

void StartPage::showProgress() {
    const std::vector<workspace::StartedLesson> started = workspace_.startedLessons();
    lessons_->updateRows(rowsOfLessons(builtInLessons(), started));
    assignments_->updateRows(rowsOfLessons(builtInAssignments(), started));
}

QWidget* StartPage::makeList(const QString& title, ListModel* model, const std::vector<BuiltInSample>& entries) {
    auto* list = new ListView(model, title, {});
    list->setSelectionMode(QAbstractItemView::NoSelection);
    // A short list takes just the room that it needs, and leaves the rest to the long one.
    constexpr std::size_t mostRowsInShortList = 12;
    if (entries.size() <= mostRowsInShortList) {
        list->ensurePolished();
        list->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
        list->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Maximum);
    }
    list->viewport()->setCursor(Qt::PointingHandCursor);
    const auto choose = [this, entries](const QModelIndex& row) {
        // Some styles send both signals for one click, and the first has hidden the page.
        if (isVisible()) emit chosen(entries[row.row()].path);
    };
    connect(list, &QAbstractItemView::clicked, this, choose);
    connect(list, &QAbstractItemView::activated, this, choose);

    auto* section = new QWidget;
    QBoxLayout* column = makeColumn(section, 3);
    column->setContentsMargins(0, 6, 0, 0);
    column->addWidget(makeLabel(TextRole::Heading, markup(title)));
    column->addWidget(list, 1);
    column->addStretch();
    return section;
}

}  // namespace perdix::widgets
