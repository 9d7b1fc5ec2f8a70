#include "widgets/help/help_window.h"

#include <QAction>
#include <QApplication>
#include <QLineEdit>
#include <QShortcut>
#include <QSplitter>
#include <QToolButton>
#include <QTreeWidget>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/help/manual_view.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr const char* helpPageProperty = "helpPage";

}  // namespace

void setHelpPage(QWidget* widget, const QString& place) {
    const bool isFirst = !widget->property(helpPageProperty).isValid();
    widget->setProperty(helpPageProperty, place);
    // The main window's key is in its Help menu.
    if (isFirst && qobject_cast<QDialog*>(widget) != nullptr)
        new QShortcut(Qt::Key_F1, widget, [widget] { showHelp(widget, helpPageOf(widget->focusWidget())); });
}

QString helpPageOf(const QWidget* widget) {
    for (; widget != nullptr; widget = widget->parentWidget()) {
        if (const QVariant place = widget->property(helpPageProperty); place.isValid()) return place.toString();
    }
    return "README.md";
}

void showHelp(QWidget* from, const QString& place) {
    auto* help = from->window()->findChild<HelpWindow*>({}, Qt::FindDirectChildrenOnly);
    if (help == nullptr) help = new HelpWindow(from->window());
    help->show();
    help->goTo(place);
    help->raise();
    help->activateWindow();
}

HelpWindow::HelpWindow(QWidget* parent)
    : QDialog(parent),
      back_(addAction(iconOf(Icon::Back), tr("Back"), QKeySequence::Back, this, &HelpWindow::goBack)),
      search_(makeFilterField(tr("Search the manual"), tr("Search the manual"))),
      contents_(new QTreeWidget),
      notice_(new Banner(Banner::Tone::Info)),
      view_(new ManualView) {
    setWindowTitle(tr("Help"));
    setAccessibleName(windowTitle());
    resize(1020, 620);
    contents_->setAccessibleName(tr("Contents"));
    contents_->setProperty("role", "list");
    contents_->setHeaderHidden(true);
    contents_->setRootIsDecorated(false);
    contents_->setIndentation(10);
    auto* side = new QWidget;
    stack(side, {makeStrip({makeToolButton(back_), search_}), contents_});
    auto* page = new QWidget;
    stack(page, {notice_, view_});
    QSplitter* halves = makeSplitter(Qt::Horizontal, {{side, 240}, {page, 780}});
    halves->setStretchFactor(1, 1);
    stack(this, {halves});
    new QShortcut(QKeySequence::Find, this, [this] { search_->setFocus(Qt::ShortcutFocusReason); });

    connect(view_, &ManualView::linkChosen, this, &HelpWindow::goTo);
    connect(search_, &QLineEdit::textChanged, this, &HelpWindow::list);
    connect(search_, &QLineEdit::returnPressed, this, [this] {
        if (const QTreeWidgetItem* group = contents_->topLevelItem(0)) contents_->setCurrentItem(group->child(0));
    });
    connect(contents_, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* item) {
        if (item != nullptr && item->childCount() == 0) goTo(item->data(0, Qt::UserRole).toString());
    });
    list();
}

void HelpWindow::goTo(const QString& place) {
    if (!view_->goTo(place)) {
        return notice_->setMessage(tr("`%1` is a file of Perdix's source code, and not a page of the manual.")
                                       .arg(QString(place).remove("../")));
    }
    notice_->setMessage({});
    if (!visited_.endsWith(place)) visited_ << place;
    back_->setEnabled(visited_.size() > 1);
    markPage();
}

void HelpWindow::goBack() {
    visited_.removeLast();
    goTo(visited_.takeLast());
}

void HelpWindow::list() {
    const QString words = search_->text().trimmed();
    const std::vector<ManualEntry> entries = words.isEmpty() ? manualContents() : searchManual(words);
    const QSignalBlocker quiet(contents_);
    contents_->clear();
    QTreeWidgetItem* group = nullptr;
    for (const ManualEntry& entry : entries) {
        if (!entry.group.isEmpty() && (group == nullptr || group->text(0) != entry.group)) {
            group = new QTreeWidgetItem(contents_, {entry.group});
            group->setFlags(Qt::ItemIsEnabled);
            group->setForeground(0, colors().quiet);
        }
        auto* item = new QTreeWidgetItem({entry.title});
        item->setData(0, Qt::UserRole, entry.place);
        group != nullptr ? group->addChild(item) : contents_->addTopLevelItem(item);
    }
    contents_->expandAll();
    notice_->setMessage(entries.empty() ? tr("No section of the manual has all of these words.") : QString());
    view_->markWords(words);
    markPage();
}

void HelpWindow::markPage() {
    if (!search_->text().trimmed().isEmpty()) return;
    const QSignalBlocker quiet(contents_);
    for (QTreeWidgetItemIterator item(contents_); *item != nullptr; ++item) {
        if ((*item)->data(0, Qt::UserRole) == view_->page()) contents_->setCurrentItem(*item);
    }
}

}  // namespace perdix::widgets
