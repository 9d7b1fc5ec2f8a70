#include "widgets/why/why_pane.h"

#include <QAction>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QToolButton>
#include <algorithm>

#include "core/language/provenance.h"
#include "core/teaching/lineage.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/proof/tree_painter.h"
#include "widgets/proof/tree_view.h"
#include "widgets/rewrites/verdict_mark.h"
#include "widgets/why/findings.h"

namespace perdix::widgets {
namespace {

/// On its way from a badge to this pane, the pointer crosses other badges and cards. It must rest on one this long.
constexpr std::chrono::milliseconds dwell(220);
constexpr std::chrono::milliseconds typingRest(300);
constexpr std::size_t longestHistory = 8;

bool isSameJudgement(const Judgement& one, const Judgement& other) {
    const auto placeOf = [](const Key& key) { return std::pair(key.relation, key.column); };
    return one.kind == other.kind && one.component == other.component && one.rules == other.rules &&
           std::ranges::equal(one.keys, other.keys, {}, placeOf, placeOf);
}

QString statusOf(const Reasoning& reasoning) {
    const QString kind = reasoning.judgement ? nameOfRewrite(reasoning.judgement->kind) + " · " : QString();
    if (!reasoning.stage) return kind + (reasoning.holds() ? WhyPane::tr("not yet applied") : WhyPane::tr("refused"));
    const QString status = !reasoning.isApplied() ? WhyPane::tr("step %1, skipped")
                           : reasoning.holds()    ? WhyPane::tr("step %1")
                                                  : WhyPane::tr("step %1, forced and unsafe");
    return kind + status.arg(*reasoning.stage + 1);
}

void addText(QBoxLayout* column, TextRole role, const QString& text) {
    if (!text.isEmpty()) column->addWidget(makeLabel(role, markup(text)));
}

}  // namespace

WhyPane::WhyPane(Document& document, Selection& selection)
    : document_(document),
      selection_(selection),
      page_(makeScrollArea()),
      export_(new QAction(iconOf(Icon::Export), tr("Export the step's proof trees…"), this)) {
    page_->setAccessibleName(tr("Why"));
    // A bar that came and went would change the width, and with it the height of the trees.
    page_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    stack(this, {makePaneHeader(tr("Why"), {nullptr, makeToolButton(export_)}), page_});
    dwelling_.setSingleShot(true);
    waiting_.setSingleShot(true);

    connect(export_, &QAction::triggered, this,
            [this] { exportDrawing(window(), document_, ".trees", drawingOf(figures_)); });
    connect(&dwelling_, &QTimer::timeout, this, [this] { explain(pointedAt_); });
    connect(&waiting_, &QTimer::timeout, this, &WhyPane::refresh);
    connect(&selection, &Selection::topicRaised, this, &WhyPane::followTopic);
    connect(&selection, &Selection::topicLeft, &dwelling_, &QTimer::stop);
    connect(&selection, &Selection::hintChanged, this, &WhyPane::followHint);
    connect(&selection, &Selection::changed, this, [this] {
        if (topic_ && selection_.rules().empty()) explain(std::nullopt);
    });
    connect(&document, &Document::previewChanged, this, [this] {
        if (document_.preview()) explain(Topic{document_.preview()->step});
    });
    for (const auto signal : {&Document::wasReset, &Document::evaluated})
        connect(&document, signal, this, &WhyPane::followDocument);
    presentInvitation();
}

bool WhyPane::settled() const {
    return !dwelling_.isActive() && !waiting_.isActive() && !judging_.running() && !illustrating_.running();
}

void WhyPane::showEvent(QShowEvent* /*event*/) {
    if (owesRefresh_) refresh();
}

void WhyPane::followTopic(const Topic& topic, Interest interest) {
    if (interest == Interest::PointedAt) {
        pointedAt_ = topic;
        return dwelling_.start(dwell);
    }
    explain(topic);
    if (interest == Interest::AskedWhy) emit wanted();
}

void WhyPane::followHint() {
    dwelling_.stop();
    if (!selection_.hint() || !document_.current()) return;
    const Survey& survey = document_.snapshot()->rewrites;
    for (const std::vector<Candidate>* group : {&survey.candidates, &survey.refusals}) {
        for (const Candidate& candidate : *group) {
            if (isSameJudgement(candidate.judgement, *selection_.hint()))
                return followTopic({candidate.step}, Interest::PointedAt);
        }
    }
}

void WhyPane::followDocument() {
    dwelling_.stop();
    judging_.cancel();
    illustrating_.cancel();
    topic_.reset();
    const std::string source = document_.text().toStdString();
    const bool wasTyped = std::exchange(lastSource_, source) != source && document_.snapshot() && reasoning_;
    if (wasTyped) return waiting_.start(typingRest);
    refresh();
}

void WhyPane::explain(std::optional<Topic> topic) {
    dwelling_.stop();
    if (topic == topic_ && (isCurrent() || judging_.running())) return;
    topic_ = std::move(topic);
    refresh();
}

void WhyPane::refresh() {
    waiting_.stop();
    judging_.cancel();
    illustrating_.cancel();
    // A step that the user has raised is judged all the same, since the graph shows what stands in its way.
    owesRefresh_ = !isVisible();
    if (owesRefresh_ && !topic_) return markBlockers();
    const SnapshotPtr& snapshot = document_.snapshot();
    if (!snapshot || document_.stale()) return presentInvitation();
    const auto deliver = [this](const Reasoning& reasoning) { present(reasoning); };
    if (const Step* offer = topic_ ? std::get_if<Step>(&topic_->step) : nullptr)
        return judging_.start([snapshot, step = *offer] { return reasonAboutOffer(snapshot, step); }, deliver);
    const std::vector<rewrite::StepId> path = snapshot->tree.pathTo(snapshot->tree.current);
    if (path.empty()) return presentInvitation();
    const auto place = topic_ ? std::ranges::find(path, std::get<rewrite::StepId>(topic_->step)) : path.end();
    const std::size_t stage = std::min<std::size_t>(place - path.begin(), path.size() - 1);
    judging_.start([snapshot, stage] { return reasonAboutStage(snapshot, stage); }, deliver);
}

bool WhyPane::isCurrent() const {
    return reasoning_ && document_.current() && reasoning_->snapshot == document_.snapshot();
}

void WhyPane::setPage(QBoxLayout* column) {
    column->addStretch();
    figures_.clear();
    export_->setEnabled(false);
    // The old page may hold the button whose click brought us here.
    if (QWidget* old = page_->takeWidget()) old->deleteLater();
    page_->setWidget(column->parentWidget());
    markBlockers();
}

void WhyPane::presentInvitation() {
    reasoning_.reset();
    illustration_ = nullptr;
    QBoxLayout* column = makeSheet();
    addText(column, TextRole::Quiet,
            document_.stale() ? tr("Steps are explained once the source has no errors.")
                              : tr("Point at a badge in the graph, at a rewrite or at a step, to see why it is right, "
                                   "or why it is refused."));
    setPage(column);
}

void WhyPane::addHeading(QBoxLayout* column) const {
    auto* row = new QHBoxLayout;
    auto* lines = new QVBoxLayout;
    column->addLayout(row);
    row->addWidget(makeVerdictMark(reasoning_->holds()), 0, Qt::AlignTop);
    row->addLayout(lines, 1);
    lines->setSpacing(0);
    addText(lines, TextRole::Heading, titleOf(reasoning_->step, reasoning_->judgement));
    addText(lines, TextRole::Quiet, statusOf(*reasoning_));
}

void WhyPane::addRemedies(QBoxLayout* column) {
    if (!reasoning_->remedies.empty()) addText(column, TextRole::Heading, tr("What would work"));
    for (const rewrite::Remedy& remedy : reasoning_->remedies) {
        addText(column, TextRole::Body, asSentence(remedy.advice));
        // A line of an included file is for the user to add.
        if (remedy.editsSource() && remedy.component.file != document_.checkedSource()) continue;
        auto* apply = new QPushButton(remedy.claim  ? tr("Add the claim, and apply")
                                      : remedy.seal ? tr("Write the seal, and apply")
                                                    : tr("Split, and apply"));
        connect(apply, &QPushButton::clicked, this, [this, remedy] {
            if (isCurrent()) document_.applyRemedy(remedy, reasoning_->stage);
        });
        column->addWidget(apply, 0, Qt::AlignLeft);
    }
}

void WhyPane::present(const Reasoning& reasoning) {
    reasoning_ = reasoning;
    QBoxLayout* column = makeSheet();
    addHeading(column);
    if (!reasoning.errors.empty()) {
        addText(column, TextRole::Error, reasonOf(reasoning.errors));
    } else {
        auto* sentence = new Banner(reasoning.holds() ? Banner::Tone::Info : Banner::Tone::Danger);
        column->addWidget(sentence);
        sentence->setMessage(summaryOf(*reasoning.judgement));
        addRemedies(column);
        if (!reasoning.remedies.empty()) addText(column, TextRole::Heading, tr("Why it is refused"));
        Judgement judgement = *reasoning.judgement;
        // What has been tried says more than general advice.
        for (Objection& objection : judgement.objections) {
            if (!reasoning.remedies.empty()) objection.advice.clear();
        }
        auto* findings = new Findings(judgement, reasoning.before());
        connect(findings, &Findings::rulesChosen, this,
                [this](const std::vector<RuleRef>& rules, bool met) { pointOut(reasoning_->rulesNow(rules), met); });
        column->addWidget(findings);
        if (reasoning.holds()) addText(column, TextRole::Caution, noteOn(*reasoning.judgement));
        if (reasoning.holds()) addText(column, TextRole::Quiet, toQString(reasoning.judgement->deadMachine));
    }
    illustration_ = new QWidget;
    makeColumn(illustration_, column->spacing());
    column->addWidget(illustration_);
    setPage(column);
    if (isVisible()) illustrate();
}

void WhyPane::markBlockers() {
    std::vector<ComponentRelation> blockers;
    const bool isLive = isCurrent() && (!owesRefresh_ || topic_);
    if (isLive && reasoning_->isRefused()) {
        const CheckedProgram& then = reasoning_->before().folded();
        const CheckedProgram& now = reasoning_->snapshot->current.folded();
        for (const Blocker& place : reasoning_->judgement->blockers) {
            // A forced step, or a later one, may have taken the rules to other components.
            std::set<ComponentId> components;
            for (const RuleRef rule : reasoning_->rulesNow(place.rules)) components.insert(rule.component);
            if (components.empty())
                components = {*language::componentWith(now, then.component(reasoning_->judgement->component).uid)};
            for (const ComponentId component : components) {
                if (const auto relation = language::relationWith(now, component, then.relations[place.relation].uid))
                    blockers.push_back({component, *relation});
            }
        }
    }
    if (blockers != selection_.blockers()) selection_.setBlockers(std::move(blockers));
    const bool judgedOnCurrent =
        isLive && reasoning_->before().steps().size() == reasoning_->snapshot->current.steps().size();
    selection_.setExplained(judgedOnCurrent ? reasoning_->judgement : std::nullopt);
}

void WhyPane::pointOut(const std::vector<RuleRef>& rulesNow, bool met) {
    if (!isCurrent()) return;
    document_.endPreview();
    selection_.pointOut(rulesNow, met ? Emphasis::Cited : Emphasis::Blamed);
}

QBoxLayout* WhyPane::clearIllustration() {
    qDeleteAll(illustration_->findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
    return static_cast<QBoxLayout*>(illustration_->layout());
}

void WhyPane::illustrate() {
    if (reasoning_->holds()) {
        addText(clearIllustration(), TextRole::Quiet, tr("Simulating the scenario before and after the step…"));
        illustrating_.start(
            [reasoning = *reasoning_](const std::stop_token& stop) { return figuresOf(reasoning, stop); },
            [this](const Outcome<std::vector<teaching::Figure>>& found) { presentFigures(found); });
    } else if (reasoning_->isRefused() && !std::holds_alternative<SplitStep>(reasoning_->step)) {
        addText(clearIllustration(), TextRole::Quiet, tr("Looking for a run in which this step goes wrong…"));
        illustrating_.start(
            [reasoning = *reasoning_](const std::stop_token& stop) { return refutationOf(reasoning, stop); },
            [this](const teaching::Refutation& found) { presentRefutation(found); });
    }
}

void WhyPane::presentFigures(const Outcome<std::vector<teaching::Figure>>& found) {
    QBoxLayout* column = clearIllustration();
    if (!found.value) return addText(column, TextRole::Error, reasonOf(found.diagnostics));
    figures_ = *found.value;
    export_->setEnabled(!figures_.empty());
    for (const teaching::Figure& figure : figures_) {
        addText(column, TextRole::Heading, titleOf(figure));
        addText(column, TextRole::Body, toQString(figure.caption));
        auto* view = new TreeView(tr("Proof trees before and after the step"));
        view->present(figure);
        column->addWidget(view);
        connect(view, &TreeView::factChosen, this, [this](const teaching::ShownFact& fact) {
            if (fact.rule) pointOut(teaching::rulesFrom(*fact.rule, reasoning_->snapshot->current.folded()), true);
        });
    }
}

void WhyPane::presentRefutation(const teaching::Refutation& refutation) {
    QBoxLayout* column = clearIllustration();
    const std::optional<Counterexample>& found = refutation.counterexample;
    if (!refutation.wasSought) return;
    if (!found) {
        return addText(column, TextRole::Quiet,
                       tr("The reasons above are enough to refuse the step. Perdix also tried it on the `.send` lines, "
                          "to show you a "
                          "run that goes wrong, but found none in the two seconds that it had."));
    }
    addText(column, TextRole::Heading, tr("What goes wrong if it is forced"));
    addText(column, TextRole::Body, asSentence(found->explanation));
    QStringList history;
    for (const HistoryEntry& entry : found->history) history << toQString(teaching::withShortValues(toString(entry)));
    if (const qsizetype earlier = history.size() - static_cast<qsizetype>(longestHistory); earlier > 0)
        history = QStringList(QString(u'…')) + history.mid(earlier);
    // A property or a failure is inside the nodes, and what the client sees may be quite right.
    if (!history.isEmpty() && found->flaw != Flaw::BrokenProperty && found->flaw != Flaw::Failure)
        column->addWidget(makeLabel(TextRole::Quiet, tr("The client sees:<br>") + codeMarkup(history.join('\n'))));
    // The trace plays on the graph, which must then be of the program that made the run.
    if (reasoning_->stage && *reasoning_->stage + 1 < reasoning_->snapshot->stages.size()) return;
    auto* open =
        new QPushButton(reasoning_->isApplied() ? tr("Open it in the trace") : tr("Force it, and open the trace"));
    connect(open, &QPushButton::clicked, this, [this, counterexample = *found] { openInTrace(counterexample); });
    column->addWidget(open, 0, Qt::AlignLeft);
}

void WhyPane::openInTrace(const Counterexample& counterexample) {
    if (!isCurrent()) return;
    if (!reasoning_->isApplied()) {
        const Step step = reasoning_->step;
        if (reasoning_->stage) {
            document_.forceStep(document_.tree().current, step);
        } else {
            document_.applyStep(step, Force::Yes);
        }
    }
    document_.whenCurrent(this, [this, counterexample](const SnapshotPtr& snapshot) {
        emit counterexampleChosen(snapshot, counterexample);
    });
}

}  // namespace perdix::widgets
