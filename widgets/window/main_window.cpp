#include "widgets/window/main_window.h"

#include <QApplication>
#include <QCloseEvent>
#include <QDir>
#include <QFileInfo>
#include <QLabel>
#include <QMenuBar>
#include <QMimeData>
#include <QToolBar>
#include <QToolButton>
#include <chrono>
#include <utility>

#include "widgets/common/dialogs.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/exchange/export_commands.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/help/help_window.h"
#include "widgets/optimize/optimize_pane.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/report/report_writer.h"
#include "widgets/serve/serve_pane.h"
#include "widgets/source/source_pane.h"
#include "widgets/teaching/lesson_bar.h"
#include "widgets/theme/icons.h"
#include "widgets/trace/trace_pane.h"
#include "widgets/verdict/verdict_pane.h"
#include "widgets/window/desk.h"
#include "widgets/window/learn_commands.h"
#include "widgets/window/limits_dialog.h"
#include "widgets/window/panes.h"

namespace perdix::widgets {
namespace {

constexpr QSize naturalSize(1366, 768);
/// How much of a large screen the first window takes.
constexpr double shareOfScreen = 0.85;
/// Room for the frame that the desktop draws around a window.
constexpr QSize frameAllowance(8, 40);

QToolButton* buttonOf(QToolBar* bar, QAction* action) {
    return qobject_cast<QToolButton*>(bar->widgetForAction(action));
}

void addMenuButton(QToolBar* bar, QMenu* menu) {
    bar->addAction(menu->menuAction());
    buttonOf(bar, menu->menuAction())->setPopupMode(QToolButton::InstantPopup);
}

QString headingOf(const QString& folder) {
    return folder.left(1).toUpper() + folder.mid(1).replace('_', ' ');
}

/// What follows a tab is set in a column of its own.
QString entryOf(const QString& text, const QString& aside) {
    return QString(text + '\t' + aside).replace('&', "&&");
}

QString droppedPath(const QDropEvent& event) {
    const QList<QUrl> urls = event.mimeData()->urls();
    return urls.size() == 1 ? urls.first().toLocalFile() : QString();
}

}  // namespace

MainWindow::MainWindow(const QString& programFolder)
    : player_(document_, files_, selection_, playback_, QDir(programFolder).filePath("perdix")),
      panes_(new Panes(document_, files_, workspace_, selection_, playback_, player_, programFolder)),
      learn_(new LearnCommands({document_, files_, workspace_, commands_, player_},
                               QDir(programFolder).filePath("perdix"), this)),
      exports_(new ExportCommands({document_, playback_, panes_->graph()}, programFolder, this)),
      reportWriter_(new ReportWriter(QDir(programFolder).filePath("perdix-layout"), this)),
      status_(makeLabel(TextRole::Quiet)),
      commandBar_(addToolBar(tr("Commands"))),
      largeText_(new QAction(tr("Large &text"), this)) {
    setCentralWidget(panes_);
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    resize(naturalSize);

    QToolBar* bar = commandBar_;
    bar->setMovable(false);
    bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    followFont(bar, [bar] { bar->setIconSize(QSize(16, 16) * magnified(1)); });
    addFileActions(bar);
    addEditActions(bar);
    addRunActions(bar);
    addExportActions(bar);
    addViewActions(bar);
    addLessonActions();
    addHelpActions();

    statusLife_.setSingleShot(true);
    statusLife_.setInterval(std::chrono::seconds(8));
    connect(&statusLife_, &QTimer::timeout, status_, &QLabel::clear);
    connect(&commands_, &FileCommands::done, this, &MainWindow::showStatus);
    connect(reportWriter_, &ReportWriter::finished, this, [this](const QString& path, const Diagnostics& errors) {
        if (succeeded(this, tr("The report could not be written."), errors))
            showStatus(tr("Exported %1").arg(QFileInfo(path).fileName()));
    });
    connect(panes_, &Panes::fileChosen, &commands_, &FileCommands::open);
    connect(&files_, &DocumentFiles::changed, this, &MainWindow::showTitle);
    connect(&document_, &Document::evaluated, this, &MainWindow::showTitle);
    connect(&workspace_, &WorkspaceLink::changed, this, &MainWindow::showTitle);
    files_.startNew();
}

MainWindow::~MainWindow() {
    // Children would otherwise outlive the members that they refer to.
    delete learn_;
    delete exports_;
    delete panes_;
}

QAction* MainWindow::predictAction() const {
    return panes_->performance().predictAction();
}

void MainWindow::fitInto(QSize room) {
    resize(naturalSize.expandedTo(room * shareOfScreen).boundedTo(room - frameAllowance));
}

QVariantMap MainWindow::saveLayouts() {
    return panes_->desk().saveLayouts();
}

void MainWindow::restoreLayouts(const QVariantMap& saved) {
    panes_->desk().restoreLayouts(saved);
}

void MainWindow::addFileActions(QToolBar* bar) {
    QMenu* menu = menuBar()->addMenu(tr("&File"));
    menu->addAction(tr("&New"), QKeySequence::New, &commands_, &FileCommands::startNew);
    addPrograms(menu->addMenu(tr("New &from a template")), DocumentFiles::templates());
    bar->addAction(menu->addAction(iconOf(Icon::Open), tr("&Open…"), QKeySequence::Open, &commands_,
                                   &FileCommands::chooseProgram));
    QMenu* recent = menu->addMenu(tr("Open r&ecent"));
    recent->setProperty("role", "list");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { listRecent(recent); });
    QMenu* samples = menu->addMenu(iconOf(Icon::Samples), tr("Sa&mples"));
    addPrograms(samples, DocumentFiles::samples());
    addMenuButton(bar, samples);
    menu->addAction(tr("Open &recipe…"), &commands_, &FileCommands::chooseRecipe);
    menu->addAction(tr("&Import…"), &commands_, &FileCommands::chooseImport);
    menu->addSeparator();

    QAction* save =
        menu->addAction(iconOf(Icon::Save), tr("&Save"), QKeySequence::Save, [this] { commands_.saveAll(); });
    bar->addAction(save);
    menu->addAction(tr("Save source &as…"), QKeySequence::SaveAs, [this] { commands_.saveProgramAs(); });
    QAction* saveSteps = menu->addAction(tr("Save s&teps as…"), [this] { commands_.saveRecipeAs(); });
    QAction* revert = menu->addAction(tr("Re&load from the file"), &files_, &DocumentFiles::reload);
    const auto enable = [this, save, saveSteps, revert] {
        revert->setEnabled(files_.onDisk() && files_.programModified());
        save->setEnabled(commands_.hasUnsaved());
        saveSteps->setEnabled(!document_.steps().empty());
    };
    connect(&files_, &DocumentFiles::changed, this, enable);
    connect(&workspace_, &WorkspaceLink::changed, this, enable);
    menu->addSeparator();
    menu->addAction(tr("New &workspace…"), &commands_, &FileCommands::createWorkspace);
    menu->addAction(tr("Open wor&kspace…"), &commands_, &FileCommands::chooseWorkspace);
    menu->addSeparator();
    menu->addAction(tr("&Quit"), Qt::CTRL | Qt::Key_Q, this, &QWidget::close);
}

void MainWindow::addPrograms(QMenu* menu, const std::vector<BuiltInSample>& programs) {
    QString group;
    for (const BuiltInSample& program : programs) {
        if (std::exchange(group, program.group) != program.group) menu->addSection(headingOf(group));
        menu->addAction(entryOf(program.title, QFileInfo(program.path).fileName()), this,
                        [this, path = program.path] { open(path); });
    }
}

void MainWindow::listRecent(QMenu* menu) {
    menu->clear();
    for (const workspace::RecentDocument& recent : workspace_.recentDocuments()) {
        const QString folder = recent.path ? toQString(recent.path->parent_path().string()) : tr("in no file");
        menu->addAction(entryOf(toQString(recent.name), folder), this,
                        [this, recent] { commands_.openRecent(recent); });
    }
    if (menu->isEmpty()) menu->addAction(tr("Nothing yet"))->setEnabled(false);
}

void MainWindow::addEditActions(QToolBar* bar) {
    QMenu* menu = menuBar()->addMenu(tr("&Edit"));
    bar->addSeparator();
    const auto add = [&](QAction* action, Icon icon, const QString& label, QKeySequence::StandardKey keys) {
        action->setIcon(iconOf(icon));
        // The menu says what would be undone; the button keeps its width.
        action->setIconText(label);
        action->setShortcuts(keys);
        menu->addAction(action);
        bar->addAction(action);
    };
    add(document_.history().createUndoAction(this), Icon::Undo, tr("Undo"), QKeySequence::Undo);
    add(document_.history().createRedoAction(this), Icon::Redo, tr("Redo"), QKeySequence::Redo);
    menu->addSeparator();
    menu->addActions(panes_->source().actions());
    menu->addSeparator();
    menu->addAction(tr("&Limits…"), this, [this] { askForLimits(this, [this] { document_.evaluate(); }); });
}

void MainWindow::addRunActions(QToolBar* bar) {
    QMenu* menu = menuBar()->addMenu(tr("&Run"));
    bar->addSeparator();
    const QList<QAction*> ways{panes_->trace().simulateAction(), panes_->verdict().verifyAction(),
                               panes_->performance().runAction(), panes_->optimize().optimizeAction(),
                               panes_->serve().serveAction()};
    bar->addActions(ways);
    menu->addActions(ways);
    menu->addActions(panes_->performance().queueActions());
    menu->addSeparator();
    menu->addActions(panes_->trace().playActions());
    menu->addSeparator();
    menu->addAction(predictAction());
    menu->addAction(panes_->performance().settingsAction());
}

void MainWindow::addExportActions(QToolBar* bar) {
    auto* menu = new QMenu(tr("E&xport"), this);
    exports_->addTo(menu);
    menu->addActions(panes_->explanationExports());
    menu->addSeparator();
    QAction* report = menu->addAction(tr("Export a &report…"), this, &MainWindow::exportReport);
    menu->addActions(panes_->performance().exportActions());
    connect(&document_, &Document::evaluated, this, [this, report] { report->setEnabled(document_.current()); });
    connect(exports_, &ExportCommands::done, this, &MainWindow::showStatus);
    menuBar()->addMenu(menu);

    bar->addSeparator();
    QAction* button = bar->addAction(iconOf(Icon::Export), tr("Export"));
    buttonOf(bar, button)->setMenu(menu);
    buttonOf(bar, button)->setPopupMode(QToolButton::InstantPopup);
}

void MainWindow::addViewActions(QToolBar* bar) {
    QMenu* menu = menuBar()->addMenu(tr("&View"));
    menu->addActions(panes_->graph().actions());
    menu->addSeparator();
    panes_->desk().addTo(menu);
    menu->addSeparator();
    QAction* dark = menu->addAction(iconOf(Icon::Contrast), tr("&Dark theme"));
    dark->setCheckable(true);
    dark->setChecked(currentTheme() == Theme::Dark);
    connect(dark, &QAction::triggered, this, [](bool on) { applyTheme(on ? Theme::Dark : Theme::Light); });
    largeText_->setCheckable(true);
    connect(largeText_, &QAction::triggered, this, &MainWindow::magnify);
    QAction* present = panes_->desk().presentAction();
    menu->addActions({largeText_, present});
    connect(&panes_->desk(), &Desk::presentingChanged, this, &MainWindow::setPresenting);

    status_->setAccessibleName(tr("Status"));
    status_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    status_->setWordWrap(false);
    status_->setIndent(8);
    status_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    bar->addWidget(status_);
    for (QAction* look : {present, dark}) {
        bar->addAction(look);
        buttonOf(bar, look)->setToolButtonStyle(Qt::ToolButtonIconOnly);
    }
}

void MainWindow::addLessonActions() {
    learn_->addTo(menuBar()->addMenu(tr("&Learn")));
    connect(&commands_, &FileCommands::lessonChosen, learn_, &LearnCommands::open);
    connect(&panes_->lesson(), &LessonBar::handInAsked, learn_, &LearnCommands::handIn);
    connect(&panes_->lesson(), &LessonBar::builtInLessonFinished, &commands_, &FileCommands::startNew);
    connect(learn_, &LearnCommands::done, this, &MainWindow::showStatus);
    connect(learn_, &LearnCommands::replayChosen, this, [this](const workspace::StoredSchedule& run) {
        playback_.replayStored(run);
        panes_->desk().bringUp(Pane::Trace);
    });
}

void MainWindow::addHelpActions() {
    QMenu* menu = menuBar()->addMenu(tr("&Help"));
    setHelpPage(this, "guide/window.md");
    QAction* inFocus = menu->addAction(iconOf(Icon::Question), tr("&Help on the pane in use"), Qt::Key_F1, this,
                                       [this] { showHelp(this, helpPageOf(QApplication::focusWidget())); });
    menu->addSeparator();
    for (const auto& [title, page] : {std::pair{tr("&Manual"), "README.md"},
                                      {tr("&Syntax card"), "syntax.md"},
                                      {tr("&Glossary"), "glossary.md"},
                                      {tr("&Keys"), "guide/window.md#keys"}})
        menu->addAction(title, this, [this, place = QString(page)] { showHelp(this, place); });
    menu->addSeparator();
    menu->addAction(tr("&About Perdix"), this, [this] {
        inform(this, tr("Perdix %1").arg(QApplication::applicationVersion()),
               tr("Scales a distributed protocol by rewriting it. The rewrites are those of David Chu and others, "
                  "“Optimizing Distributed Protocols with Query Rewrites”, SIGMOD 2024."));
    });
    inFocus->setIconText(tr("Help"));
    commandBar_->addAction(inFocus);
    buttonOf(commandBar_, inFocus)->setToolButtonStyle(Qt::ToolButtonIconOnly);
}

void MainWindow::setPresenting(bool presenting) {
    commandBar_->setVisible(!presenting);
    // A hidden menu bar would take its shortcuts with it.
    menuBar()->setMaximumHeight(presenting ? 0 : QWIDGETSIZE_MAX);
    magnify();
    setWindowState(windowState().setFlag(Qt::WindowFullScreen, presenting));
}

void MainWindow::magnify() {
    applyMagnification(largeText_->isChecked() || panes_->desk().presenting() ? presentationMagnification : 1);
}

void MainWindow::exportReport() {
    const auto write = [this](const QString& path) {
        document_.whenCurrent(this, [this, path](const SnapshotPtr& snapshot) {
            reportWriter_->start(path, document_.inputFiles(), snapshot, panes_->verdict().currentVerdict(),
                                 panes_->performance().currentRun());
        });
    };
    askToSave(this, {tr("Export a report"), tr("Web pages (*.html)"), document_.pathWith(".html")}, write);
}

void MainWindow::showStatus(const QString& text) {
    status_->setText(markup(text));
    statusLife_.start();
}

void MainWindow::showTitle() {
    const SnapshotPtr& snapshot = document_.snapshot();
    // Qt takes a lone [*] for the place of the mark for unsaved work.
    const QString name = QFileInfo(document_.path()).fileName().replace("[*]", "[*][*]") + "[*]";
    setWindowTitle(snapshot ? markedIfUnsafe(name, snapshot->current) : name);
    setWindowModified(commands_.hasUnsaved());
}

void MainWindow::closeEvent(QCloseEvent* event) {
    // The next start should find the usual window.
    if (panes_->desk().presenting()) panes_->desk().presentAction()->trigger();
    if (mayClose_ || commands_.isSafeToLeave()) return;
    event->ignore();
    commands_.whenSafeToLeave([this] {
        mayClose_ = true;
        close();
    });
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!droppedPath(*event).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    open(droppedPath(*event));
}

}  // namespace perdix::widgets
