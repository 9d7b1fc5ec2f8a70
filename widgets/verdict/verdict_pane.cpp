#include "widgets/verdict/verdict_pane.h"

#include <QAction>
#include <QCheckBox>
#include <QLabel>
#include <QScrollArea>
#include <QSpinBox>
#include <QSplitter>
#include <QToolButton>

#include "core/measure/measurement.h"
#include "core/simulate/schedule.h"
#include "widgets/common/guarded.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/proof/proof_view.h"
#include "widgets/theme/icons.h"
#include "widgets/verdict/coverage_meter.h"
#include "widgets/verdict/verdict_sheet.h"

namespace perdix::widgets {
namespace {

constexpr int mostTimerFirings = 20;
constexpr int mostSeconds = 3600;
constexpr int mostFaults = 9;

/// A verdict, with the trees that would take too long on the window's thread.
struct Findings {
    Outcome<Verification> outcome;
    Explanation missing;
};

Explanation explainMissing(const Outcome<Verification>& outcome) {
    if (!outcome.value || !outcome.value->counterexample || !outcome.value->counterexample->match) return {};
    const Counterexample& found = *outcome.value->counterexample;
    const auto explain = [&] {
        return Outcome<Explanation>{
            Explanation{.program = ProgramPtr(found.trace, &found.trace->executable->program()),
                        .trees = growBranches(simulate::explainAbsences(*found.match, found.trace)),
                        .trace = found.trace},
            {}};
    };
    return guarded(explain).value.value_or(Explanation());
}

QSpinBox* makeFaultField(const QString& name, const QString& toolTip) {
    auto* field = new QSpinBox;
    field->setAccessibleName(name);
    field->setPrefix(name + ": ");
    field->setToolTip(toolTip);
    field->setMaximum(mostFaults);
    return field;
}

std::vector<ListRow> rowsOf(const std::vector<HistoryEntry>& history) {
    std::vector<ListRow> rows;
    for (const HistoryEntry& entry : history) {
        const QString text = toQString(toString(entry));
        rows.push_back(
            {entry.to ? iconOf(Icon::Collapsed, &Colors::accent) : iconOf(Icon::Back, &Colors::good), text, {}, text});
    }
    return rows;
}

}  // namespace

VerdictPane::VerdictPane(Document& document)
    : document_(document),
      verify_(new QAction(this)),
      showTrace_(new QAction(tr("Show in the trace"), this)),
      anyTick_(new QCheckBox(tr("Any tick"))),
      timerFirings_(new QSpinBox),
      seconds_(new QSpinBox),
      drops_(makeFaultField(tr("Lost messages"),
                            tr("Up to so many messages between nodes are lost before a run calms down"))),
      crashes_(makeFaultField(tr("Crashes"), tr("Up to so many nodes stop for good"))),
      restarts_(
          makeFaultField(tr("Restarts"), tr("Up to so many times, a node starts again with nothing but its log"))),
      outdated_(new Banner(Banner::Tone::Warning)),
      report_(makeScrollArea()),
      status_(makeLabel(TextRole::Body)),
      coverage_(new CoverageMeter),
      history_(new ListModel),
      historyBox_(new QWidget),
      missing_(new ProofView(tr("Why it is missing"))),
      missingBox_(new QWidget) {
    verify_->setShortcut(Qt::Key_F7);
    verify_->setToolTip(
        tr("Explores every schedule of the scenario, to compare the rewritten program with the original, and to check "
           "its properties (F7)"));
    auto* history = new ListView(history_, tr("History"), tr("Nothing."));
    history->setProperty("code", true);
    stack(historyBox_, {makePaneHeader(tr("What the client sees"), {nullptr, makeToolButton(showTrace_)}), history});
    stack(missingBox_, {makePaneHeader(tr("What is missing, and why"), {nullptr}), missing_});
    evidence_ = makeSplitter(Qt::Vertical, {{missingBox_, 700}, {historyBox_, 300}});
    stack(this, {makeOptions(), outdated_, makeSplitter(Qt::Horizontal, {{makeReport(), 700}, {evidence_, 666}})});

    connect(verify_, &QAction::triggered, this, [this] { checking_.running() ? checking_.interrupt() : start(); });
    connect(showTrace_, &QAction::triggered, this,
            [this] { emit counterexampleChosen(checked_, *result_.value->counterexample); });
    connect(&document, &Document::evaluated, this, &VerdictPane::refresh);
    connect(&document, &Document::wasReset, this, [this] {
        checking_.cancel();
        checked_.reset();
        recalled_.reset();
        result_ = {};
        showResult();
    });
    showResult();
}

QWidget* VerdictPane::makeOptions() {
    anyTick_->setToolTip(tr("Lets nodes take input before they have settled"));
    timerFirings_->setAccessibleName(tr("Timer firings"));
    timerFirings_->setPrefix(tr("Each timer fires up to "));
    timerFirings_->setSuffix(QStringLiteral("×"));
    timerFirings_->setMaximum(mostTimerFirings);
    seconds_->setAccessibleName(tr("Time limit"));
    seconds_->setPrefix(tr("Search for up to "));
    seconds_->setSuffix(tr(" s"));
    seconds_->setRange(1, mostSeconds);
    resetOptions();
    return makePaneHeader(
        {}, {nullptr, new QLabel(tr("Next check:")), seconds_, timerFirings_, drops_, crashes_, restarts_, anyTick_});
}

void VerdictPane::resetOptions() {
    const VerifyOptions defaults;
    timerFirings_->setValue(defaults.timerFirings);
    seconds_->setValue(static_cast<int>(defaults.maxTime.count()));
    for (QSpinBox* faults : {drops_, crashes_, restarts_}) faults->setValue(0);
    anyTick_->setChecked(false);
}

QWidget* VerdictPane::makeReport() {
    QBoxLayout* sheet = makeSheet();
    sheet->addWidget(status_);
    sheet->addWidget(coverage_);
    sheet->addStretch();
    auto* pages = new QWidget;
    stack(pages, {sheet->parentWidget(), report_});
    return pages;
}

void VerdictPane::start() {
    document_.whenCurrent(this, [this](const SnapshotPtr& snapshot) { check(snapshot); });
}

void VerdictPane::check(const SnapshotPtr& snapshot) {
    VerifyOptions options;
    options.simulation.pacing = anyTick_->isChecked() ? Pacing::AnyTick : Pacing::Settling;
    options.timerFirings = timerFirings_->value();
    options.maxTime = std::chrono::seconds(seconds_->value());
    options.faults = {drops_->value(), crashes_->value(), restarts_->value()};
    options.onCoverage = [this, start = std::chrono::steady_clock::now(),
                          limit = seconds_->value()](const VerifyProgress& progress) {
        const auto used = (std::chrono::steady_clock::now() - start) / std::chrono::seconds(1);
        const VerifyProgress::Part seconds{static_cast<std::size_t>(used), static_cast<std::size_t>(limit)};
        QMetaObject::invokeMethod(this, [this, progress, seconds] { showProgress(progress, seconds); });
    };
    checking_.start(
        [snapshot, options](const std::stop_token& stop) {
            VerifyOptions stoppable = options;
            stoppable.stop = stop;
            const ProgramPtr other = snapshot->rewritten() ? snapshot->current.expanded() : nullptr;
            const Outcome<Verification> outcome =
                guarded([&] { return verify(snapshot->original.expanded(), other, stoppable); });
            return Findings{outcome, explainMissing(outcome)};
        },
        [this, faults = options.faults](const Findings& findings) {
            result_ = findings.outcome;
            showResult();
            showMissing(findings.missing);
            announceResult(faults);
            showTrace_->trigger();
        });
    checked_ = snapshot;
    recalled_.reset();
    result_ = {};
    showResult();
    emit started();
}

void VerdictPane::showProgress(const VerifyProgress& progress, VerifyProgress::Part seconds) {
    if (!checking_.running()) return;
    setMarkup(status_,
              tr("Exploring schedules: %1 states and %2 random schedules so far.")
                  .arg(toQString(formatCount(progress.states)), toQString(formatCount(progress.randomSchedules))));
    coverage_->present(progress, seconds);
}

void VerdictPane::announceResult(const FaultBounds& faults) {
    if (!result_.value) return;
    const Verification& found = *result_.value;
    const workspace::StoredVerdict verdict = recordOf(found, *checked_);
    emit concluded(verdict);
    emit checked(checked_, {found.verdict, found.properties, faults});
    if (const std::optional<Counterexample>& flaw = found.counterexample) {
        const QString title = tr("Counterexample. %1").arg(asSentence(flaw->explanation));
        emit counterexampleFound({verdict.source, verdict.recipe, flaw->side, title.toStdString(),
                                  simulate::printSchedule(*flaw->trace), verdict.included});
    }
}

std::optional<workspace::StoredVerdict> VerdictPane::currentVerdict() const {
    if (!result_.value || !document_.matches(*checked_)) return std::nullopt;
    return recordOf(*result_.value, *checked_);
}

void VerdictPane::recall(const workspace::StoredVerdict& verdict) {
    if (checking_.running()) return;
    checked_.reset();
    result_ = {};
    recalled_ = verdict;
    showResult();
}

void VerdictPane::refresh() {
    const bool running = checking_.running();
    verify_->setText(running ? tr("Stop &verifying") : tr("&Verify"));
    verify_->setIcon(running ? iconOf(Icon::Stop, &Colors::bad) : iconOf(Icon::Verify));
    verify_->setEnabled(running || (document_.snapshot() && !document_.stale()));
    if (recalled_) return outdated_->setMessage(tr("This verdict is from the history, and may be of another program."));
    const bool outdated = checked_ && !document_.busy() && !document_.matches(*checked_);
    outdated_->setMessage(outdated ? tr("This verdict is of an earlier program: the source or the steps have changed.")
                                   : QString());
}

void VerdictPane::showResult() {
    refresh();
    const std::optional<Verification>& found = result_.value;
    const bool hasCounterexample = found && found->counterexample;
    coverage_->present({}, {});
    showTrace_->setEnabled(hasCounterexample);
    evidence_->setVisible(hasCounterexample);
    showMissing({});
    history_->setRows(hasCounterexample ? rowsOf(found->counterexample->history) : std::vector<ListRow>());
    const bool hasVerdict = found || recalled_;
    if (hasVerdict) report_->setWidget(makeVerdictSheet(found ? textOf(*found, *checked_) : textOf(*recalled_)));
    report_->setVisible(hasVerdict);
    status_->parentWidget()->setVisible(!hasVerdict);
    setMarkup(status_, checking_.running() ? tr("Exploring schedules.")
                       : checked_
                           ? tr("Nothing was checked.") + ' ' + reasonOf(result_.diagnostics)
                           : tr("Verify plays the `.send` lines on every schedule. It checks that the original can do "
                                "all that a client sees the rewritten program do, and that each property holds."));
    emit changed();
}

void VerdictPane::showMissing(const Explanation& explanation) {
    missing_->present(explanation, {});
    missingBox_->setVisible(!explanation.trees.empty());
}

}  // namespace perdix::widgets
