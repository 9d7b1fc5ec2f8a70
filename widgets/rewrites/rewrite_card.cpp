#include "widgets/rewrites/rewrite_card.h"

#include <QApplication>
#include <QFocusEvent>
#include <QGridLayout>
#include <QLabel>
#include <QToolButton>
#include <algorithm>
#include <utility>

#include "core/rewrite/naming.h"
#include "widgets/common/guarded.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/kinds.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/rewrites/step_controls.h"
#include "widgets/rewrites/verdict_mark.h"

namespace perdix::widgets {
namespace {

constexpr int kindsInARow = 3;
constexpr int cardGap = 4;

QToolButton* makeTextButton(const char* role, const QIcon& icon, const QString& text) {
    auto* button = new QToolButton;
    button->setProperty("role", role);
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setIcon(icon);
    button->setText(text);
    return button;
}

}  // namespace

RewriteCard::RewriteCard(Candidate candidate, Document& document, Selection& selection)
    : candidate_(std::move(candidate)), document_(document), selection_(selection), snapshot_(document.snapshot()) {
    setProperty("role", "card");
    setFocusPolicy(Qt::TabFocus);
    setAttribute(Qt::WA_Hover);
    makeColumn(this, 0)->setContentsMargins(7, 4, 5, 4);
    rebuild();
    connect(&document, &Document::ranked, this, &RewriteCard::showGain);
}

void RewriteCard::open(std::vector<Candidate> kinds) {
    kinds_ = std::move(kinds);
    open_ = true;
    rebuild();
}

// A step brings new cards under the pointer, and the user means none of them until it moves.
bool RewriteCard::event(QEvent* event) {
    if (event->type() == QEvent::HoverMove && !std::exchange(isPointedAt_, true)) pointAt();
    return QFrame::event(event);
}

void RewriteCard::pointAt() {
    // The graph draws a cut even if it is refused.
    const bool canBeDrawn = candidate_.judgement.holds() || std::holds_alternative<DecoupleStep>(candidate_.step);
    if (isCurrent() && canBeDrawn) selection_.setHint(candidate_.judgement);
    raiseTopic(Interest::PointedAt);
}

void RewriteCard::leaveEvent(QEvent* /*event*/) {
    isPointedAt_ = false;
    selection_.setHint(std::nullopt);
    selection_.leaveTopic();
}

void RewriteCard::mousePressEvent(QMouseEvent* /*event*/) {
    raiseTopic(Interest::AskedWhy);
}

void RewriteCard::focusInEvent(QFocusEvent* event) {
    if (event->reason() == Qt::TabFocusReason || event->reason() == Qt::BacktabFocusReason)
        raiseTopic(Interest::Chosen);
}

void RewriteCard::raiseTopic(Interest interest) {
    if (isCurrent()) selection_.raiseTopic({candidate_.step}, interest);
}

bool RewriteCard::isCurrent() const {
    return document_.current() && document_.snapshot() == snapshot_;
}

void RewriteCard::rebuild() {
    const Judgement& judgement = candidate_.judgement;
    const QString title = titleOf(candidate_);
    setAccessibleName(withoutBackticks(title));
    const QString focused =
        isAncestorOf(QApplication::focusWidget()) ? QApplication::focusWidget()->accessibleName() : QString();
    // The old body holds the button whose click brought us here.
    if (QWidget* old = std::exchange(body_, new QWidget)) {
        old->hide();
        old->deleteLater();
    }
    QBoxLayout* column = makeColumn(body_, 2);
    auto* controls = new StepControls(candidate_, document_, body_);
    connect(controls, &StepControls::keyChosen, this, &RewriteCard::switchKey);
    connect(controls, &StepControls::countChanged, this, &RewriteCard::showGain);
    connect(controls, &StepControls::stepChanged, this, [this] { raiseTopic(Interest::Chosen); });
    column->addLayout(makeTitleRow(title, controls->buttons()));
    if (open_ && kinds_.size() > 1) column->addLayout(makeKindButtons());
    if (judgement.holds()) {
        auto* row = new QHBoxLayout;
        column->addLayout(row);
        row->addWidget(makeLabel(TextRole::Quiet, markup(detailOf(candidate_, snapshot_->current.folded()))), 1);
        row->addWidget(controls->fields(), 0, Qt::AlignTop);
        column->addWidget(controls->problem());
        if (const QString note = noteOn(Judgement{.assumptions = judgement.assumptions}); !note.isEmpty())
            column->addWidget(makeLabel(TextRole::Caution, markup(note)));
    } else if (open_) {
        column->addWidget(makeLabel(TextRole::Body, markup(summaryOf(judgement))));
    }
    gain_ = makeLabel(TextRole::Quiet);
    column->addWidget(gain_);
    showGain();
    layout()->addWidget(body_);
    body_->show();
    for (QWidget* part : body_->findChildren<QWidget*>()) {
        if (!focused.isEmpty() && part->accessibleName() == focused) part->setFocus();
    }
}

QLayout* RewriteCard::makeTitleRow(const QString& title, QWidget* buttons) {
    const bool holds = candidate_.judgement.holds();
    auto* row = new QHBoxLayout;
    row->setSpacing(cardGap);
    row->addWidget(makeVerdictMark(holds));
    row->addWidget(makeLabel(TextRole::Heading, markup(title)), 1);
    // A program's cautions are mostly the same for all its steps, and Why has their text.
    if (holds && !candidate_.judgement.cautions.empty()) {
        auto* caution = new IconLabel(iconOf(Icon::Warning, &Colors::notice));
        const QString text = noteOn(Judgement{.cautions = candidate_.judgement.cautions});
        caution->setToolTip(markup(text));
        caution->setAccessibleName(withoutBackticks(text));
        row->addWidget(caution);
    }
    if (!std::holds_alternative<SplitStep>(candidate_.step)) {
        QToolButton* kinds =
            makeTextButton("disclosure", iconOf(open_ ? Icon::Expanded : Icon::Collapsed, &Colors::quiet), {});
        kinds->setToolButtonStyle(Qt::ToolButtonIconOnly);
        kinds->setAccessibleName(tr("Other kinds"));
        kinds->setToolTip(tr("Judges the same step as each kind of rewrite"));
        connect(kinds, &QToolButton::clicked, this, &RewriteCard::toggle);
        row->addWidget(kinds);
    }
    if (!holds) {
        QToolButton* why = makeTextButton("link", {}, tr("Why not?"));
        why->setToolButtonStyle(Qt::ToolButtonTextOnly);
        connect(why, &QToolButton::clicked, this, [this] { raiseTopic(Interest::AskedWhy); });
        row->addWidget(why);
    }
    row->addWidget(buttons);
    return row;
}

void RewriteCard::showGain() {
    predicting_.cancel();
    const std::optional<Ranking>& ranking = document_.ranking();
    if (!ranking || document_.snapshot() != snapshot_ || !candidate_.judgement.holds()) return gain_->hide();
    if (const auto known = ranking->gains.find(toString(candidate_.step)); known != ranking->gains.end())
        return setMarkup(gain_, noteOn(known->second));
    setMarkup(gain_, tr("Predicting…"));
    const auto predict = [snapshot = snapshot_, model = ranking->model, step = candidate_.step] {
        return guarded(
            [&] { return Outcome<optimize::StepGain>{optimize::predictGain(*model, snapshot->current, step), {}}; });
    };
    predicting_.start(predict, [this](const Outcome<optimize::StepGain>& gain) {
        setMarkup(gain_, gain.value ? noteOn(*gain.value) : QString());
    });
}

QLayout* RewriteCard::makeKindButtons() {
    auto* grid = new QGridLayout;
    grid->setSpacing(2);
    for (int index = 0; const Candidate& other : kinds_) {
        const RewriteKind kind = other.judgement.kind;
        QToolButton* button = makeTextButton("framed", verdictIcon(other.judgement.holds()), toQString(nameOf(kind)));
        button->setAccessibleName(button->text());
        button->setAccessibleDescription(other.judgement.holds() ? tr("Holds") : tr("Does not hold"));
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        button->setCheckable(true);
        button->setChecked(kind == candidate_.judgement.kind);
        connect(button, &QToolButton::clicked, this, [this, other, kind] {
            candidate_ = {rewrite::withKind(candidate_.step, kind), other.judgement};
            rebuild();
            raiseTopic(Interest::Chosen);
            emit kindChosen(kind);
        });
        grid->addWidget(button, index / kindsInARow, index % kindsInARow);
        ++index;
    }
    return grid;
}

void RewriteCard::switchKey(const KeyName& key) {
    if (!isCurrent()) return;
    Candidate next = candidate_;
    const auto isChosen = [&](const KeyName& other) { return toString(other) == toString(key); };
    std::swap(*std::ranges::find_if(next.otherKeys, isChosen), *std::get<PartitionStep>(next.step).key);
    judging_.start(
        [variant = document_.snapshot()->current, step = next.step] { return judgeEveryKind(variant, step); },
        [this, next](const Outcome<std::vector<Candidate>>& judged) {
            if (!judged.value || !isCurrent()) return;
            kinds_ = *judged.value;
            candidate_ = next;
            for (const Candidate& other : kinds_) {
                if (other.judgement.kind == next.judgement.kind) candidate_.judgement = other.judgement;
            }
            rebuild();
            if (isPointedAt_) pointAt();
            raiseTopic(Interest::Chosen);
        });
}

void RewriteCard::toggle() {
    open_ = !open_;
    rebuild();
    judging_.cancel();
    if (!open_ || !kinds_.empty() || !isCurrent()) return;
    judging_.start(
        [variant = document_.snapshot()->current, step = candidate_.step] { return judgeEveryKind(variant, step); },
        [this](const Outcome<std::vector<Candidate>>& judged) {
            if (judged.value && isCurrent()) open(*judged.value);
        });
}

}  // namespace perdix::widgets
