#include "widgets/source/source_pane.h"

#include <QAction>
#include <QFileInfo>
#include <QPushButton>
#include <QScrollBar>
#include <QStackedWidget>
#include <QTabBar>

#include "core/editing/respelling.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/guarded.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/document_files.h"
#include "widgets/document/wording.h"
#include "widgets/source/completer.h"
#include "widgets/source/find_bar.h"
#include "widgets/source/navigator.h"
#include "widgets/source/parameter_bar.h"
#include "widgets/source/source_editor.h"

namespace perdix::widgets {
namespace {

constexpr int sourceTab = 0;
constexpr int rewrittenTab = 1;

Notation otherNotation(const DocumentSnapshot& snapshot) {
    return snapshot.original.folded().syntax.notation == Notation::Compact ? Notation::Explicit : Notation::Compact;
}

}  // namespace

SourcePane::SourcePane(Document& document, DocumentFiles& files, Selection& selection)
    : document_(document),
      tabs_(new QTabBar),
      editor_(new SourceEditor(document, selection)),
      findBar_(new FindBar(*editor_, document)),
      rewritten_(new CodeView),
      staleNotice_(new Banner(Banner::Tone::Warning)) {
    rewritten_->setReadOnly(true);
    rewritten_->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    rewritten_->setAccessibleName(tr("Rewritten program"));
    auto* page = new QWidget;
    stack(page, {staleNotice_, rewritten_});
    auto* source = new QWidget;
    stack(source, {makeDiskNotice(files), findBar_, editor_, new ParameterBar(document)});
    auto* pages = new QStackedWidget;
    pages->addWidget(source);
    pages->addWidget(page);
    stack(this, {makePaneHeader({}, {tabs_, nullptr}), pages});
    tabs_->setDrawBase(false);
    tabs_->setUsesScrollButtons(false);
    tabs_->addTab(tr("Source"));
    tabs_->addTab({});
    tabs_->setTabToolTip(rewrittenTab, tr("The program that is run and exported, with every mechanism spelt out"));

    for (const auto signal : {&Document::wasReset, &Document::evaluated, &Document::previewChanged}) {
        connect(&document, signal, this, &SourcePane::refreshRewritten);
    }
    connect(&document, &Document::textChanged, this, [this] { tabs_->setCurrentIndex(sourceTab); });
    connect(tabs_, &QTabBar::currentChanged, pages, &QStackedWidget::setCurrentIndex);
    connect(tabs_, &QTabBar::currentChanged, this, &SourcePane::refreshRewritten);
    connect(&document, &Document::textChanged, &respelling_, &LatestJob::cancel);
    connect(&document, &Document::wasReset, &respelling_, &LatestJob::cancel);
    addEditActions();
    refreshRewritten();
}

QWidget* SourcePane::makeDiskNotice(DocumentFiles& files) {
    auto* notice = new Banner(Banner::Tone::Warning);
    auto* reload = new QPushButton(tr("Reload"));
    auto* keep = new QPushButton(tr("Keep mine"));
    reload->setToolTip(tr("Takes the file's text. Undo brings yours back."));
    keep->setToolTip(tr("The next save overwrites the file"));
    notice->addButton(reload);
    notice->addButton(keep);
    connect(reload, &QPushButton::clicked, &files, &DocumentFiles::reload);
    connect(keep, &QPushButton::clicked, &files, &DocumentFiles::keepOwnText);
    connect(&files, &DocumentFiles::changed, notice, [this, &files, notice, reload, keep] {
        const QString name = QFileInfo(document_.path()).fileName();
        const bool conflict = files.diskState() == DiskState::InConflict;
        notice->setMessage(conflict ? tr("%1 has changed on disk, and you have unsaved edits.").arg(name)
                           : files.diskState() == DiskState::Gone
                               ? tr("%1 can no longer be read. Save writes it again.").arg(name)
                               : QString());
        for (QPushButton* button : {reload, keep}) button->setVisible(conflict);
    });
    return notice;
}

void SourcePane::addEditActions() {
    const auto add = [this](const QString& text, const QKeySequence& keys, const std::function<void()>& work) {
        return addAction(text, keys, this, [this, work] {
            emit needed();
            tabs_->setCurrentIndex(sourceTab);
            work();
        });
    };
    const auto addSeparator = [this] { addAction(QString())->setSeparator(true); };
    add(tr("&Find…"), QKeySequence::Find, [this] { findBar_->open(FindBar::Mode::Find); });
    add(tr("Find &next"), Qt::Key_F3, [this] { findBar_->findNext(); });
    add(tr("Find &previous"), Qt::SHIFT | Qt::Key_F3, [this] { findBar_->findPrevious(); });
    add(tr("Rep&lace…"), Qt::CTRL | Qt::Key_H, [this] { findBar_->open(FindBar::Mode::Replace); });
    addSeparator();
    add(tr("&Complete the word"), Qt::CTRL | Qt::Key_Space, [this] {
        editor_->setFocus();
        editor_->completer().offer();
    });
    editor_->addActions(
        {add(tr("Go to the &definition"), Qt::Key_F12, [this] { editor_->navigator().goToDefinition(); }),
         add(tr("List the u&ses"), Qt::SHIFT | Qt::Key_F12, [this] { editor_->navigator().listUses(); })});
    addSeparator();
    QAction* notation = add({}, {}, [this] { switchNotation(); });
    const auto offerNotation = [this, notation] {
        const bool toCompact = document_.snapshot() && otherNotation(*document_.snapshot()) == Notation::Compact;
        notation->setText(toCompact ? tr("S&witch to compact notation") : tr("S&witch to explicit notation"));
        notation->setEnabled(document_.current());
    };
    connect(&document_, &Document::evaluated, this, offerNotation);
    offerNotation();
}

void SourcePane::switchNotation() {
    document_.whenCurrent(this, [this](const SnapshotPtr& snapshot) {
        const auto work = [snapshot] {
            return guarded([&] {
                return editing::respell(snapshot->source, snapshot->original.folded(), otherNotation(*snapshot));
            });
        };
        respelling_.start(work, [this](const Outcome<std::string>& text) {
            if (succeeded(window(), tr("The source cannot be written in that notation."), text.diagnostics))
                document_.replaceText(toQString(*text.value), tr("switching the notation"));
        });
    });
}

void SourcePane::goTo(const SourceRange& range) {
    emit needed();
    tabs_->setCurrentIndex(sourceTab);
    editor_->goTo(range);
}

void SourcePane::refreshRewritten() {
    const std::optional<Preview>& preview = document_.preview();
    const SnapshotPtr& snapshot = document_.snapshot();
    const bool offered = preview || (snapshot && snapshot->rewritten());
    if (!offered) tabs_->setCurrentIndex(sourceTab);
    tabs_->setTabVisible(rewrittenTab, offered);
    const QString title = preview ? tr("Preview") : tr("Rewritten");
    if (offered) tabs_->setTabText(rewrittenTab, markedIfUnsafe(title, preview ? preview->variant : snapshot->current));
    staleNotice_->setMessage(document_.stale() ? tr("Out of date: the source has errors.") : QString());

    // Colouring a long text takes time, so it waits until someone looks.
    if (!offered || tabs_->currentIndex() != rewrittenTab) return;
    const QString& text = preview ? preview->printed : snapshot->printed;
    if (text == rewritten_->code()) return;
    const int scrolled = rewritten_->verticalScrollBar()->value();
    rewritten_->setPlainText(text);
    rewritten_->verticalScrollBar()->setValue(scrolled);
}

}  // namespace perdix::widgets
