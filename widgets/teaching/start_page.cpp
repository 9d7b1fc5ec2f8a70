#include "widgets/teaching/start_page.h"

#include <QFileInfo>
#include <QLabel>

#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/teaching/lesson_files.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {

StartPage::StartPage() {
    setAccessibleName(tr("Start page"));
    QBoxLayout* page = makeSheet();
    page->setContentsMargins(24, 16, 24, 12);
    page->addWidget(makeLabel(TextRole::Figure, markup(tr("Perdix"))));
    page->addWidget(
        makeLabel(TextRole::Quiet,
                  markup(tr("Scales a distributed protocol by rewriting it. If it is new to you, take a lesson."))));
    page->addWidget(makeList(tr("Lessons"), iconOf(Icon::Run, &Colors::good), builtInLessons()));
    page->addWidget(makeList(tr("Templates"), iconOf(Icon::Program, &Colors::accent), DocumentFiles::templates()));
    page->addWidget(makeList(tr("Samples"), iconOf(Icon::Samples, &Colors::accent), DocumentFiles::samples()), 1);
    stack(this, {page->parentWidget()});
}

QWidget* StartPage::makeList(const QString& title, const QIcon& icon, const std::vector<BuiltInSample>& entries) {
    std::vector<ListRow> rows;
    rows.reserve(entries.size());
    for (const BuiltInSample& entry : entries) {
        const QString file = entry.path.endsWith(".ded") ? QFileInfo(entry.path).fileName() : QString();
        rows.push_back({icon, entry.title, file, entry.title});
    }
    auto* model = new ListModel;
    model->setRows(std::move(rows));
    auto* list = new ListView(model, title, {});
    list->setSelectionMode(QAbstractItemView::NoSelection);
    // A short list takes just the room that it needs, and leaves the rest to the long one.
    constexpr std::size_t mostRowsInShortList = 6;
    if (entries.size() <= mostRowsInShortList) {
        list->ensurePolished();
        list->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        list->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
        list->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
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
    column->addWidget(list);
    return section;
}

}  // namespace perdix::widgets
