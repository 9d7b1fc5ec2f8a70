#include "widgets/changes/changes_pane.h"

#include <QCheckBox>
#include <QComboBox>
#include <QScrollBar>
#include <QSplitter>
#include <QTextBlock>

#include "widgets/common/parts.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/source/code_view.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {

/// One side of a diff. The gutter has each line's own number, and a sign for what became of it.
class DiffSide : public CodeView {
public:
    enum class Role : std::uint8_t { Before, After };

    explicit DiffSide(Role role) : role_(role) {
        setAccessibleName(role == Role::Before ? ChangesPane::tr("Before the step")
                                               : ChangesPane::tr("After the step"));
        setReadOnly(true);
        setLineWrapMode(NoWrap);
        // With a bar on one side only, their rows would part at the end.
        setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    }

    void present(const std::vector<DiffLine>& lines) {
        lines_ = lines;
        QStringList texts;
        QStringList labels;
        for (const DiffLine& line : lines) {
            texts << line.text;
            labels << (line.number > 0 ? QString::number(line.number) : QString()) + signOf(line.change);
        }
        setLineLabels(labels);
        setPlainText(texts.join('\n'));
        tint();
    }

protected:
    void changeEvent(QEvent* event) override {
        CodeView::changeEvent(event);
        if (event->type() == QEvent::PaletteChange) tint();
    }

private:
    QString signOf(Change change) const {
        if (change == Change::Unmatched) return role_ == Role::Before ? " −" : " +";
        return change == Change::Moved ? " ↕" : "  ";
    }

    QTextCharFormat formatOf(const DiffLine& line) const {
        QTextCharFormat format;
        format.setProperty(QTextFormat::FullWidthSelection, true);
        format.setBackground(line.change == Change::Moved       ? colors().accentFill
                             : line.change != Change::Unmatched ? colors().surface
                             : role_ == Role::Before            ? colors().badFill
                                                                : colors().goodFill);
        if (line.change == Change::Fold) format.setForeground(colors().quiet);
        // A comment that a step adds says what the generated rules below it are for.
        if (role_ == Role::After && line.change == Change::Unmatched && line.text.startsWith('#')) {
            format.setBackground(colors().good);
            format.setForeground(colors().base);
        }
        return format;
    }

    void tint() {
        QList<QTextEdit::ExtraSelection> marks;
        QTextBlock block = document()->begin();
        for (auto line = lines_.begin(); line != lines_.end(); ++line, block = block.next()) {
            if (line->change != Change::None) marks.append({QTextCursor(block), formatOf(*line)});
        }
        setExtraSelections(marks);
    }

    Role role_;
    std::vector<DiffLine> lines_;
};

namespace {

/// In the list of steps, in place of a step's index.
constexpr int previewedStep = -1;
constexpr int sinceBaseline = -2;

}  // namespace

ChangesPane::ChangesPane(const Document& document)
    : document_(document),
      step_(new QComboBox),
      whole_(new QCheckBox(tr("Whole program"))),
      notice_(new Banner(Banner::Tone::Warning)),
      before_(new DiffSide(DiffSide::Role::Before)),
      after_(new DiffSide(DiffSide::Role::After)) {
    step_->setAccessibleName(tr("Step to compare"));
    step_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    before_->setPlaceholderText(tr("Preview or apply a step to see what it changes."));
    auto* left = new QWidget;
    auto* right = new QWidget;
    stack(left, {makePaneHeader(tr("Before"), {step_}), before_});
    stack(right, {makePaneHeader(tr("After"), {nullptr, whole_}), after_});
    stack(this, {notice_, makeSplitter(Qt::Horizontal, {{left, 600}, {right, 766}})});

    connect(before_->verticalScrollBar(), &QScrollBar::valueChanged, after_->verticalScrollBar(),
            &QScrollBar::setValue);
    connect(after_->verticalScrollBar(), &QScrollBar::valueChanged, before_->verticalScrollBar(),
            &QScrollBar::setValue);
    connect(step_, &QComboBox::activated, this, &ChangesPane::compare);
    connect(whole_, &QCheckBox::toggled, this, &ChangesPane::present);
    for (const auto signal : {&Document::wasReset, &Document::evaluated, &Document::previewChanged}) {
        connect(&document, signal, this, &ChangesPane::listSteps);
    }
}

void ChangesPane::showEvent(QShowEvent* /*event*/) {
    compare();
}

void ChangesPane::listSteps() {
    step_->clear();
    const SnapshotPtr& snapshot = document_.snapshot();
    const std::optional<Preview>& preview = document_.preview();
    for (int index = 0; snapshot && std::cmp_less(index, snapshot->stages.size()); ++index) {
        const rewrite::Stage& stage = snapshot->stages[index];
        if (!stage.variant) continue;
        const QString title =
            QString("%1. %2").arg(index + 1).arg(withoutBackticks(titleOf(stage.chosen.step, stage.variant)));
        step_->addItem(markedIfUnsafe(title, *stage.variant), index);
    }
    step_->setCurrentIndex(step_->count() - 1);
    const bool hasOwnBaseline = snapshot && !snapshot->baselineStages.empty();
    if (snapshot && snapshot->compares() && (hasOwnBaseline || step_->count() > 1)) {
        step_->addItem(tr("All changes since: %1").arg(markedIfUnsafe(baselineName(*snapshot), snapshot->baseline())),
                       sinceBaseline);
        if (hasOwnBaseline) step_->setCurrentIndex(step_->count() - 1);
    }
    if (preview) {
        step_->addItem(tr("Preview: %1").arg(withoutBackticks(titleOf(preview->step, preview->variant))),
                       previewedStep);
        step_->setCurrentIndex(step_->count() - 1);
    }
    step_->setEnabled(step_->count() > 0);
    compare();
}

void ChangesPane::compare() {
    comparing_.cancel();
    if (!isVisible() || step_->count() == 0) {
        notice_->setMessage({});
        diff_ = {};
        present();
        return;
    }
    const DocumentSnapshot& snapshot = *document_.snapshot();
    const int index = step_->currentData().toInt();
    const Variant& before = index == previewedStep   ? snapshot.current
                            : index == sinceBaseline ? snapshot.baseline()
                                                     : snapshot.after(index);
    const Variant& after = index == previewedStep   ? document_.preview()->variant
                           : index == sinceBaseline ? snapshot.current
                                                    : snapshot.after(index + 1);
    const QString assumed = index == sinceBaseline ? noteOnAllSteps(after) : noteOnLastStep(after);
    notice_->setMessage(document_.stale() ? tr("Out of date: the source has errors.") : assumed);
    comparing_.start([before, after] { return diffLines(textOf(before), textOf(after)); },
                     [this](const LineDiff& diff) {
                         diff_ = diff;
                         present();
                     });
}

void ChangesPane::present() {
    const LineDiff shown = whole_->isChecked() ? diff_ : foldUnchanged(diff_, ".component");
    before_->present(shown.before);
    after_->present(shown.after);
}

}  // namespace perdix::widgets
