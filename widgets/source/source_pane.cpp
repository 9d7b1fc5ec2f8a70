#include "widgets/source/source_pane.h"

#include <QScrollBar>

#include "widgets/common/parts.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/source/source_editor.h"

namespace perdix {
namespace {

constexpr int rewrittenTab = 1;

}  // namespace

SourcePane::SourcePane(Document& document, Selection& selection)
    : document_(document),
      editor_(new SourceEditor(document, selection)),
      rewritten_(new CodeView),
      staleNotice_(new Banner(Banner::Tone::Warning)) {
    rewritten_->setReadOnly(true);
    rewritten_->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    rewritten_->setAccessibleName(tr("Rewritten program"));
    auto* page = new QWidget;
    stack(page, {staleNotice_, rewritten_});
    addTab(editor_, tr("Source"));
    addTab(page, {});
    setTabToolTip(rewrittenTab, tr("The program that is run and exported, with every mechanism spelt out"));

    for (const auto signal : {&Document::wasReset, &Document::evaluated, &Document::previewChanged}) {
        connect(&document, signal, this, &SourcePane::refreshRewritten);
    }
    connect(&document, &Document::textChanged, this, [this] { setCurrentWidget(editor_); });
    connect(this, &QTabWidget::currentChanged, this, &SourcePane::refreshRewritten);
    refreshRewritten();
}

void SourcePane::goTo(const SourceRange& range) {
    setCurrentWidget(editor_);
    editor_->goTo(range);
}

void SourcePane::refreshRewritten() {
    const std::optional<Preview>& preview = document_.preview();
    const SnapshotPtr& snapshot = document_.snapshot();
    const bool offered = preview || (snapshot && snapshot->rewritten());
    if (!offered) setCurrentWidget(editor_);
    setTabVisible(rewrittenTab, offered);
    const QString title = !preview ? tr("Rewritten") : preview->step ? tr("Preview") : tr("Earlier stage");
    if (offered) setTabText(rewrittenTab, markedIfUnsafe(title, preview ? preview->variant : snapshot->current));
    staleNotice_->setMessage(document_.stale() ? tr("Out of date: the source has errors.") : QString());

    // Colouring a long text takes time, so it waits until someone looks.
    if (!offered || currentIndex() != rewrittenTab) return;
    const QString& text = preview ? preview->printed : snapshot->printed;
    if (text == rewritten_->code()) return;
    const int scrolled = rewritten_->verticalScrollBar()->value();
    rewritten_->setPlainText(text);
    rewritten_->verticalScrollBar()->setValue(scrolled);
}

}  // namespace perdix
