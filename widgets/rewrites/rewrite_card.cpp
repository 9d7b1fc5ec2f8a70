#include "widgets/rewrites/rewrite_card.h"

#include <QApplication>
#include <QGridLayout>
#include <QLabel>
#include <QToolButton>
#include <algorithm>
#include <utility>

#include "widgets/common/guarded.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/kinds.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/rewrites/checklist.h"
#include "widgets/rewrites/step_controls.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr int kindsInARow = 2;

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
    makeColumn(this, 0)->setContentsMargins(9, 7, 9, 8);
    rebuild();
}

void RewriteCard::open(std::vector<Candidate> kinds) {
    kinds_ = std::move(kinds);
    open_ = true;
    rebuild();
}

void RewriteCard::enterEvent(QEnterEvent* /*event*/) {
    if (isCurrent() && candidate_.judgement.holds()) selection_.setHint(candidate_.judgement);
}

void RewriteCard::leaveEvent(QEvent* /*event*/) {
    selection_.setHint(std::nullopt);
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
    QBoxLayout* column = makeColumn(body_, 4);
    column->addLayout(makeVerdictRow(judgement.holds(), makeLabel(TextRole::Heading, markup(title))));
    if (open_ && kinds_.size() > 1) column->addLayout(makeKindButtons());
    const QString kind = toQString(describe(judgement.kind));
    const QString detail = judgement.holds() ? asSentence(describe(judgement.kind)) + ' ' +
                                                   detailOf(candidate_, snapshot_->current.folded())
                                             : tr("Refused as %1.").arg(kind);
    column->addWidget(makeLabel(TextRole::Body, markup(detail)));
    if (const QString note = noteOn(judgement); judgement.holds() && !note.isEmpty())
        column->addWidget(makeLabel(TextRole::Caution, markup(note)));
    gain_ = makeLabel(TextRole::Quiet);
    column->addWidget(gain_);
    showGain();
    addChecklist(column);
    auto* controls = new StepControls(candidate_, document_);
    connect(controls, &StepControls::keyChosen, this, &RewriteCard::switchKey);
    connect(controls, &StepControls::countChanged, this, &RewriteCard::showGain);
    column->addWidget(controls);
    layout()->addWidget(body_);
    body_->show();
    for (QWidget* part : body_->findChildren<QWidget*>()) {
        if (!focused.isEmpty() && part->accessibleName() == focused) part->setFocus();
    }
}

void RewriteCard::showGain() {
    predicting_.cancel();
    if (!snapshot_->model || !candidate_.judgement.holds()) return gain_->hide();
    if (const auto known = snapshot_->gains.find(toString(candidate_.step)); known != snapshot_->gains.end())
        return setMarkup(gain_, noteOn(known->second));
    setMarkup(gain_, tr("Predicting…"));
    const auto predict = [snapshot = snapshot_, step = candidate_.step] {
        return guarded([&] {
            return Outcome<optimize::StepGain>{optimize::predictGain(*snapshot->model, snapshot->current, step), {}};
        });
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
        const QIcon mark =
            other.judgement.holds() ? iconOf(Icon::Holds, &Colors::good) : iconOf(Icon::Fails, &Colors::bad);
        QToolButton* button = makeTextButton("framed", mark, toQString(nameOf(kind)));
        button->setAccessibleName(button->text());
        button->setAccessibleDescription(other.judgement.holds() ? tr("Holds") : tr("Does not hold"));
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        button->setCheckable(true);
        button->setChecked(kind == candidate_.judgement.kind);
        connect(button, &QToolButton::clicked, this, [this, other, kind] {
            candidate_ = {withKind(candidate_.step, kind), other.judgement};
            rebuild();
            emit kindChosen(kind);
        });
        grid->addWidget(button, index / kindsInARow, index % kindsInARow);
        ++index;
    }
    return grid;
}

void RewriteCard::addChecklist(QBoxLayout* column) {
    const Judgement& judgement = candidate_.judgement;
    const auto met = std::ranges::count_if(judgement.conditions, [&](Condition one) { return judgement.meets(one); });
    QToolButton* disclosure =
        makeTextButton("disclosure", iconOf(open_ ? Icon::Expanded : Icon::Collapsed, &Colors::quiet),
                       tr("%1 of %2 met").arg(met).arg(countOf(judgement.conditions.size(), "condition")));
    disclosure->setAccessibleName(tr("Conditions"));
    auto* checklist = new Checklist(judgement, snapshot_->current.folded(), open_);
    column->addWidget(disclosure);
    column->addWidget(checklist);

    connect(disclosure, &QToolButton::clicked, this, &RewriteCard::toggle);
    connect(checklist, &Checklist::rulesChosen, this, [this](const std::vector<RuleRef>& rules, bool holds) {
        document_.endPreview();
        selection_.pointOut(rules, holds ? Emphasis::Cited : Emphasis::Blamed);
    });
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
            if (underMouse()) enterEvent(nullptr);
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
