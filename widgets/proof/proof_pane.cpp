#include "widgets/proof/proof_pane.h"

#include <QAction>
#include <QComboBox>
#include <QLineEdit>
#include <QScrollArea>
#include <QSplitter>
#include <QToolButton>
#include <utility>

#include "core/language/provenance.h"
#include "core/teaching/alignment.h"
#include "core/teaching/proof_folding.h"
#include "widgets/common/guarded.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/proof/tree_painter.h"
#include "widgets/proof/tree_view.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr std::size_t mostTrees = 50;
constexpr std::size_t mostOutputsOffered = 200;

std::set<Fact> outputsOf(const Trace& trace) {
    std::set<Fact> outputs;
    for (const Event& event : trace.events) {
        const auto* received = std::get_if<ReceiveEvent>(&event);
        if (received != nullptr && outputs.size() < mostOutputsOffered)
            outputs.insert(trace.factsOf(received->message).back());
    }
    return outputs;
}

/// The program lives as long as the trace.
ProgramPtr programOf(const TracePtr& trace) {
    return {trace, &trace->executable->program()};
}

Explanation explainPattern(const TracePtr& trace, const QString& text, const QString& title) {
    const Outcome<language::FactPattern> pattern =
        language::parseFactPattern(trace->executable->program(), makeSource("fact", text.toStdString()));
    if (!pattern.value) return {nullptr, title, {}, withoutBackticks(reasonOf(pattern.diagnostics))};
    std::vector<simulate::ProofNode> roots = simulate::explainFact(trace, *pattern.value);
    if (roots.size() <= mostTrees) return {programOf(trace), title, growBranches(std::move(roots)), {}, trace};
    const QString counted = ProofPane::tr("%1 (the first %2 of %3 facts)").arg(title).arg(mostTrees).arg(roots.size());
    roots.resize(mostTrees);
    return {programOf(trace), counted.trimmed(), growBranches(std::move(roots)), {}, trace};
}

/// The top of the first tree, with the tree of the same fact from before the steps if there is one.
teaching::Figure figureOf(const std::vector<Explanation>& explanations, const CheckedProgram& written) {
    constexpr teaching::TreeBounds bounds{.leaves = 4, .levels = 6};
    const auto fold = [&](const Explanation& explanation, const Branch& tree) {
        return teaching::foldProof(tree.node, {*explanation.program, written, explanation.trace.get()});
    };
    const Explanation& before = explanations.front();
    const Explanation& after = explanations.back();
    if (after.trees.empty()) return {};
    const teaching::FactTree tree = fold(after, after.trees.front());
    if (&before == &after || before.trees.empty())
        return {.trees = {{teaching::pruned(teaching::alone(tree), bounds)}}, .compares = false};
    const auto same = std::ranges::find(before.trees, after.trees.front().node.text,
                                        [](const Branch& branch) { return branch.node.text; });
    const Branch& partner = same == before.trees.end() ? before.trees.front() : *same;
    return {.trees = {{teaching::pruned(teaching::align(fold(before, partner), tree), bounds)}}};
}

/// The programs may be variants on different branches, or of different versions of the source. So the user's rules are
/// compared by the written rule that they come from and its text, and generated ones by what they do.
bool isCounterpart(const CheckedProgram& one, RuleRef ref, const CheckedProgram& other, RuleRef otherRef) {
    const Rule& rule = one.rule(ref);
    const Rule& twin = other.rule(otherRef);
    if (!language::isGenerated(one, rule) && !language::isGenerated(other, twin)) {
        return language::provenanceOf(one).writtenRuleOf(rule.uid) ==
                   language::provenanceOf(other).writtenRuleOf(twin.uid) &&
               rule.range.text() == twin.range.text();
    }
    return language::roleOf(one, rule) == language::roleOf(other, twin) && rule.head.name == twin.head.name &&
           one.component(ref.component).name == other.component(otherRef.component).name;
}

/// The rules of `shown` that the rules of another form of the program were made from.
std::vector<RuleRef> counterparts(const std::set<RuleRef>& rules, const CheckedProgram& other,
                                  const CheckedProgram& shown) {
    std::vector<RuleRef> found;
    for (const ComponentId component : shown.syntax.components.ids()) {
        for (const RuleRef candidate : shown.rulesOf(component)) {
            const auto isSame = [&](RuleRef ref) { return isCounterpart(shown, candidate, other, ref); };
            if (std::ranges::any_of(rules, isSame)) found.push_back(candidate);
        }
    }
    return found;
}

}  // namespace

ProofPane::ProofPane(const Document& document, Selection& selection, Playback& playback)
    : document_(document),
      selection_(selection),
      playback_(playback),
      question_(makeEditableCombo(tr("Fact to explain"),
                                  tr("Pick an output, or type any fact, present or missing, with _ for any value"))),
      outdated_(new Banner(Banner::Tone::Warning)),
      before_(new ProofView(tr("Proof tree before the steps"))),
      main_(new ProofView(tr("Proof tree"))),
      drawn_(new TreeView(tr("Drawn proof tree"))),
      outline_(new QAction(tr("Outline"), this)),
      export_(new QAction(iconOf(Icon::Export), tr("Export the fact's proof tree…"), this)) {
    QBoxLayout* sheet = makeSheet();
    sheet->addWidget(drawn_);
    sheet->addStretch();
    page_ = makeScrollArea(sheet->parentWidget());
    // A bar that came and went would change the width, and with it the height of the tree.
    page_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    outline_->setCheckable(true);
    outline_->setToolTip(tr("Lists the whole trees, to any depth"));
    stack(this, {makePaneHeader(tr("Proof tree"), {question_, makeToolButton(outline_), makeToolButton(export_)}),
                 outdated_, makeSplitter(Qt::Horizontal, {{page_, 560}, {before_, 440}, {main_, 440}})});

    connect(outline_, &QAction::toggled, this, &ProofPane::arrange);
    connect(export_, &QAction::triggered, this,
            [this] { exportDrawing(window(), document_, ".proof", drawingOf({drawn_->figure()})); });
    connect(question_, &QComboBox::textActivated, this, &ProofPane::ask);
    connect(question_->lineEdit(), &QLineEdit::returnPressed, this, [this] { ask(question_->currentText()); });
    for (const ProofView* view : {before_, main_}) {
        connect(view, &ProofView::pathChanged, this, [this, view] { lightPath(*view); });
        connect(view, &ProofView::picked, this, [this, view](const simulate::ProofNode& node) { follow(*view, node); });
    }
    connect(&playback, &Playback::changed, this, &ProofPane::followRun);
    connect(&selection, &Selection::changed, this, &ProofPane::followSelection);
    connect(&document, &Document::evaluated, this, &ProofPane::refresh);
    connect(&document, &Document::wasReset, this, [this] { ask({}); });
    present({});
}

void ProofPane::explain(const Fact& fact, simulate::Place place) {
    const TracePtr trace = playback_.trace();
    if (trace->executable->deployment()[place.node].isClient() && outputsOf(*trace).contains(fact)) {
        ask(toQString(toString(fact)));
        return;
    }
    pattern_ = toQString(toString(fact));
    question_->setEditText(pattern_);
    pinned_ = true;
    emit asked(pattern_);
    find(playback_.recording()->snapshot, [trace, fact, place] {
        return Explanations{{programOf(trace), {}, growBranches({simulate::proofOf(trace, fact, place)}), {}, trace}};
    });
}

void ProofPane::showEvent(QShowEvent* /*event*/) {
    if (pattern_.isEmpty()) {
        refresh();
    } else {
        lightPath(*main_);
    }
}

void ProofPane::hideEvent(QHideEvent* /*event*/) {
    selection_.setPath({});
}

void ProofPane::ask(const QString& pattern) {
    pattern_ = pattern.trimmed();
    question_->setEditText(pattern_);
    pinned_ = false;
    if (!pattern_.isEmpty() && !playback_.recording()) emit runNeeded();
    emit asked(pattern_);
    refresh();
}

void ProofPane::followRun() {
    const bool outdated = playback_.outdated() && !pattern_.isEmpty();
    outdated_->setMessage(outdated ? tr("This run is of an earlier program. Simulate again to replace it.")
                                   : QString());
    if (trace_ == playback_.trace()) return;
    const bool first = std::exchange(trace_, playback_.trace()) == nullptr;
    question_->clear();
    if (trace_) {
        std::set<Fact> outputs = outputsOf(*playback_.recording()->original);
        outputs.merge(outputsOf(*trace_));
        for (const Fact& output : outputs) question_->addItem(toQString(toString(output)));
    }
    ask(first && pattern_.isEmpty() ? question_->itemText(0) : trace_ ? pattern_ : QString());
}

void ProofPane::followSelection() {
    if (isVisible() && (selection_.relation() || !selection_.rules().empty())) {
        ask({});
    } else if (pattern_.isEmpty()) {
        refresh();
    }
}

void ProofPane::refresh() {
    const std::optional<Recording>& recording = playback_.recording();
    if (pinned_) {
        lightPath(*main_);
    } else if (pattern_.isEmpty() || !recording) {
        explainSelection();
    } else if (!recording->rewritten) {
        find(recording->snapshot,
             [trace = recording->original, text = pattern_] { return Explanations{explainPattern(trace, text, {})}; });
    } else {
        find(recording->snapshot, [both = *recording, text = pattern_] {
            const QString after = markedIfUnsafe(tr("After the steps"), both.snapshot->current);
            return Explanations{explainPattern(both.original, text, tr("Before the steps")),
                                explainPattern(both.rewritten, text, after)};
        });
    }
}

void ProofPane::explainSelection() {
    if (!isVisible() || !document_.current() || (!selection_.relation() && selection_.rules().empty())) {
        finding_.cancel();
        present({});
        return;
    }
    const SnapshotPtr& snapshot = document_.snapshot();
    const ProgramPtr program(snapshot, &snapshot->current.folded());
    find(snapshot, [program, relation = selection_.relation(), rules = selection_.rules()] {
        std::vector<simulate::ProofNode> roots;
        if (relation) roots.push_back(simulate::schematicTree(program, relation->component, relation->relation));
        for (auto rule = rules.begin(); !relation && rule != rules.end() && roots.size() < mostTrees; ++rule) {
            roots.push_back(simulate::schematicTree(program, *rule));
        }
        return Explanations{{program, tr("How it can come about, in any run"), growBranches(std::move(roots))}};
    });
}

void ProofPane::find(const SnapshotPtr& snapshot, std::function<Explanations()> work) {
    const auto answer = [snapshot, work = std::move(work)] {
        const Explanations explanations = work();
        return Outcome<Answer>{Answer{explanations, figureOf(explanations, snapshot->original.folded())}, {}};
    };
    finding_.start([answer] { return guarded(answer); },
                   [this](const Outcome<Answer>& outcome) {
                       present(outcome.value.value_or(Answer{{{.problem = reasonOf(outcome.diagnostics)}}}));
                   });
}

void ProofPane::present(const Answer& answer) {
    const Explanations& explanations = answer.explanations;
    drawn_->present(answer.figure);
    compares_ = explanations.size() > 1;
    arrange();
    export_->setEnabled(!answer.figure.trees.empty());
    const Explanation invitation{
        .problem = tr("Select a relation or a rule to see how it can come about, or ask about a fact above.")};
    const Hues hues = huesOf(answer.figure);
    before_->present(explanations.size() > 1 ? explanations.front() : Explanation(), hues);
    main_->present(explanations.empty() ? invitation : explanations.back(), hues);
    lightPath(*main_);
}

// There is room for two things side by side: a tree and its outline, two trees, or two outlines.
void ProofPane::arrange() {
    const bool isDrawn = !drawn_->figure().trees.empty();
    const bool drawsOnly = compares_ && isDrawn && !outline_->isChecked();
    outline_->setEnabled(compares_ && isDrawn);
    page_->setVisible(isDrawn && (drawsOnly || !compares_));
    before_->setVisible(compares_ && !drawsOnly);
    main_->setVisible(!drawsOnly);
}

void ProofPane::lightPath(const ProofView& view) {
    if (!isVisible()) return;
    const bool known = view.program() && document_.current();
    selection_.setPath(known ? counterparts(view.path(), *view.program(), document_.snapshot()->current.folded())
                             : std::vector<RuleRef>());
}

void ProofPane::follow(const ProofView& view, const simulate::ProofNode& node) {
    const bool ofShownRun = trace_ && view.program().get() == &trace_->executable->program();
    if (ofShownRun && node.node && node.tick) playback_.goToPlace({*node.node, *node.tick});
    if (!node.rule || !document_.current()) return;
    const std::vector<RuleRef> rules =
        counterparts({*node.rule}, *view.program(), document_.snapshot()->current.folded());
    if (!rules.empty()) selection_.reveal(rules.front());
}

}  // namespace perdix::widgets
