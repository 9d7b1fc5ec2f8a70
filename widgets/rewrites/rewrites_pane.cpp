#include "widgets/rewrites/rewrites_pane.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QTimer>
#include <algorithm>
#include <span>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/kinds.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/rewrites/rewrite_card.h"

namespace perdix::widgets {
namespace {

/// The kind that the user last looked at, or else the first that holds, or else the one that comes nearest.
const Candidate& mostTelling(const std::vector<Candidate>& kinds, std::optional<RewriteKind> preferred) {
    return *std::ranges::min_element(kinds, {}, [&](const Candidate& one) {
        return std::pair(one.judgement.kind != preferred, one.judgement.objections.size());
    });
}

/// Cards are slow to make, so those below the first come one at a time, between the user's keystrokes.
constexpr std::size_t cardsAtFirst = 3;
/// A large component has hundreds of rewrites.
constexpr std::size_t cardsOnPage = 10;

void addNote(QBoxLayout* column, const QString& text) {
    column->addWidget(makeLabel(TextRole::Quiet, markup(text)));
}

}  // namespace

RewritesPane::RewritesPane(Document& document, Selection& selection)
    : document_(document),
      selection_(selection),
      components_(new QComboBox),
      refusedPreview_(new Banner(Banner::Tone::Warning)),
      cards_(makeScrollArea()) {
    components_->setAccessibleName(tr("Component"));
    components_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    cards_->setAccessibleName(tr("Rewrites"));

    followFont(this, [this] { setMinimumWidth(fontMetrics().averageCharWidth() * 44); });
    stack(this, {makePaneHeader(tr("Rewrites"), {components_}), refusedPreview_, cards_});

    connect(components_, &QComboBox::activated, this,
            [this](int index) { selection_.selectComponent(ComponentId(index)); });
    connect(&selection, &Selection::changed, this, &RewritesPane::refresh);
    for (const auto signal : {&Document::wasReset, &Document::evaluated}) {
        connect(&document, signal, this, &RewritesPane::listComponents);
        connect(&document, signal, this, &RewritesPane::refresh);
    }
    // Cards that are in use stay where they are.
    connect(&document, &Document::ranked, this, [this] {
        const QWidget* cards = cards_->widget();
        if (cards == nullptr || (!cards->underMouse() && !cards->isAncestorOf(window()->focusWidget()))) refresh();
    });
    connect(&document, &Document::previewChanged, this, [this] { refusedPreview_->setMessage({}); });
    connect(&document, &Document::previewFailed, this,
            [this](const Diagnostics& reasons) { refusedPreview_->setMessage(reasonOf(reasons)); });
    refresh();
}

void RewritesPane::listComponents() {
    components_->clear();
    const SnapshotPtr& snapshot = document_.snapshot();
    if (!snapshot) return;
    const auto& components = snapshot->current.folded().syntax.components;
    for (const ComponentId id : components.ids()) {
        const auto count = std::ranges::count(snapshot->rewrites.candidates, id,
                                              [](const Candidate& offer) { return offer.judgement.component; });
        components_->addItem(QString("%1 (%2)").arg(toQString(components[id].name)).arg(count));
    }
}

void RewritesPane::refresh() {
    judging_.cancel();
    refusedPreview_->setMessage({});
    const std::optional<ComponentId> component = selection_.componentInView();
    components_->setEnabled(component && !document_.stale());
    components_->setCurrentIndex(component ? static_cast<int>(component->index) : -1);
    if (selection_.rules().empty()) {
        preferredKind_.reset();
        showCards({});
    } else {
        judgeSelection();
    }
}

void RewritesPane::judgeSelection() {
    const std::vector<RuleRef> rules(selection_.rules().begin(), selection_.rules().end());
    if (rules.front().component != rules.back().component) {
        const QString advice = tr("These rules are in several components. Select within one to decouple them.");
        showCards({std::nullopt, failure(advice)});
        return;
    }
    judging_.start([variant = document_.snapshot()->current,
                    rules] { return judgeEveryKind(variant, decoupleStepFor(variant, rules)); },
                   [this](const Outcome<std::vector<Candidate>>& judged) { showCards(judged); });
}

void RewritesPane::showCards(const Outcome<std::vector<Candidate>>& selected) {
    QBoxLayout* column = makeSheet();
    column->setSpacing(4);

    const std::optional<ComponentId> component = selection_.componentInView();
    const bool hasSelection = !selection_.rules().empty();
    if (document_.stale()) {
        addNote(column, tr("Rewrites are offered once the source has no errors."));
    } else if (component) {
        if (hasSelection) {
            addNote(column, tr("Your selection, %1").arg(countOf(selection_.rules().size(), "rule")));
            if (!selected.value) column->addWidget(makeLabel(TextRole::Body, markup(reasonOf(selected.diagnostics))));
            if (selected.value) column->addWidget(makeSelectionCard(*selected.value));
            addNote(column, tr("Found by Perdix"));
        }
        addSurvey(column, *component);
    }
    column->addStretch();

    // The card under the pointer goes without being left, and may be the one whose click brought us here.
    if (QWidget* old = cards_->widget()) {
        if (old->underMouse()) selection_.setHint(std::nullopt);
        if (old->isAncestorOf(focusWidget())) cards_->setFocus();
        cards_->takeWidget()->deleteLater();
    }
    cards_->setWidget(column->parentWidget());
}

QWidget* RewritesPane::makeSelectionCard(const std::vector<Candidate>& kinds) {
    auto* card = new RewriteCard(mostTelling(kinds, preferredKind_), document_, selection_);
    card->open(kinds);
    card->raiseTopic(Interest::Chosen);
    connect(card, &RewriteCard::kindChosen, this, [this](RewriteKind kind) { preferredKind_ = kind; });
    return card;
}

void RewritesPane::addSurvey(QBoxLayout* column, ComponentId component) {
    const Survey& survey = document_.snapshot()->rewrites;
    std::vector<Candidate> found;
    // A refusal takes one line, and would never be seen below a long list.
    for (const std::vector<Candidate>* group : {&survey.refusals, &document_.candidates()}) {
        std::ranges::copy_if(*group, std::back_inserter(found),
                             [&](const Candidate& one) { return one.judgement.component == component; });
    }
    if (found.empty()) addNote(column, tr("No further rewrite was found for this component."));
    auto* cards = new QWidget;
    column->addWidget(cards);
    addCards(makeColumn(cards, column->spacing()), std::move(found), 0);
    addNote(column, tr("To try a cut of your own, select rules in the source, or Shift+drag around them in the graph. "
                       "Drag a relation out of its frame to decouple it."));
}

void RewritesPane::addCards(QBoxLayout* column, std::vector<Candidate> candidates, std::size_t shown) {
    const std::size_t count = std::min(shown == 0 ? cardsAtFirst : 1, candidates.size());
    for (const Candidate& candidate : std::span(candidates).first(count))
        column->addWidget(new RewriteCard(candidate, document_, selection_));
    candidates.erase(candidates.begin(), candidates.begin() + static_cast<std::ptrdiff_t>(count));
    if (candidates.empty()) return;
    const auto goOn = [this, column, candidates, shown = shown + count, judgedOn = document_.snapshot()] {
        if (judgedOn == document_.snapshot()) addCards(column, candidates, shown);
    };
    if ((shown + count) % cardsOnPage != 0) return QTimer::singleShot(std::chrono::milliseconds(1), column, goOn);
    auto* more = new QPushButton(tr("%1 more").arg(candidates.size()));
    more->setAccessibleName(tr("Show more rewrites"));
    column->addWidget(more);
    connect(more, &QPushButton::clicked, more, &QWidget::hide);
    connect(more, &QPushButton::clicked, this, goOn);
}

}  // namespace perdix::widgets
