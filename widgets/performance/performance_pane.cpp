#include "widgets/performance/performance_pane.h"

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QFileInfo>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QScrollArea>
#include <QSplitter>

#include "widgets/common/dialogs.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/performance/node_bars.h"
#include "widgets/performance/run_settings_dialog.h"
#include "widgets/performance/run_summary.h"
#include "widgets/plot/latency_plot.h"
#include "widgets/theme/icons.h"

namespace perdix {
namespace {

constexpr int summaryWidthInCharacters = 44;
constexpr int progressSteps = 1000;

/// The load with the most throughput among those of the same program as `one`.
const MeasuredLoad& bestOf(const std::vector<MeasuredLoad>& loads, const MeasuredLoad& one) {
    return *std::ranges::max_element(
        loads, {}, [&](const MeasuredLoad& load) { return load.program == one.program ? load.point.throughput : -1; });
}

QString noticeOn(const Run& run, const Document& document) {
    if (document.busy() || run.entrants.empty()) return {};
    if (toQString(run.source) != document.text())
        return PerformancePane::tr("These figures are of another version of the source.");
    const auto isShown = [&](const Entrant& one) { return toQString(one.program) == document.snapshot()->printed; };
    if (document.current() && std::ranges::any_of(run.entrants, isShown)) return {};
    return PerformancePane::tr("These figures are not of the variant that is shown.");
}

}  // namespace

PerformancePane::PerformancePane(Document& document, Selection& selection, const QString& perdixProgram)
    : document_(document),
      run_(new QAction(this)),
      editSettings_(new QAction(tr("Run se&ttings…"), this)),
      exportPlot_(new QAction(tr("Export &plot…"), this)),
      outdated_(new Banner(Banner::Tone::Warning)),
      plot_(new LatencyPlot),
      figure_(makeLabel(TextRole::Figure)),
      meaning_(makeLabel(TextRole::Body)),
      caveats_(makeLabel(TextRole::Caution)),
      progress_(new QProgressBar),
      load_(new QComboBox),
      bars_(new NodeBars(document, selection)),
      busiest_(makeLabel(TextRole::Quiet)),
      nodes_(makeNodes()) {
    settings_.launch.perdixBinary = toPath(perdixProgram);
    run_->setShortcut(Qt::Key_F5);
    run_->setToolTip(tr("Measures this variant, and the original or your baseline, on real processes (F5)"));
    stack(this, {outdated_, sideBySide({makeSummary(), makeSplitter(Qt::Horizontal, {{plot_, 700}, {nodes_, 390}})})});

    connect(run_, &QAction::triggered, this, &PerformancePane::startOrStop);
    connect(editSettings_, &QAction::triggered, this, &PerformancePane::editSettings);
    connect(exportPlot_, &QAction::triggered, this, &PerformancePane::exportPlot);
    connect(&runner_, &Runner::started, this, &PerformancePane::started);
    connect(&runner_, &Runner::changed, this, &PerformancePane::refresh);
    connect(&runner_, &Runner::loadsChanged, this, &PerformancePane::listLoads);
    connect(load_, &QComboBox::activated, this, &PerformancePane::chooseLoad);
    connect(&document, &Document::wasReset, &runner_, &Runner::discard);
    connect(&document, &Document::evaluated, this, &PerformancePane::refresh);
    refresh();
    listLoads();
}

QWidget* PerformancePane::makeSummary() {
    progress_->setAccessibleName(tr("Progress of the run"));
    progress_->setRange(0, progressSteps);
    progress_->setTextVisible(false);
    QBoxLayout* text = makeSheet();
    for (QWidget* part : std::initializer_list<QWidget*>{figure_, meaning_, progress_, caveats_, busiest_})
        text->addWidget(part);
    text->addStretch();

    auto* summary = new QWidget;
    stack(summary, {makeScrollArea(text->parentWidget()),
                    makeStrip({makeButton(editSettings_), makeButton(exportPlot_), nullptr})});
    summary->setFixedWidth(fontMetrics().averageCharWidth() * summaryWidthInCharacters);
    return summary;
}

QWidget* PerformancePane::makeNodes() {
    load_->setAccessibleName(tr("Load"));
    load_->setToolTip(tr("The point of the run that the bars, and the heat on the graph, are of"));
    load_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    auto* nodes = new QWidget;
    stack(nodes, {makePaneHeader(tr("Nodes"), {load_}), makeScrollArea(bars_)});
    return nodes;
}

void PerformancePane::listLoads() {
    load_->clear();
    if (runner_.record() && !runner_.record()->loads.empty()) {
        const std::vector<MeasuredLoad>& loads = runner_.record()->loads;
        for (const MeasuredLoad& load : loads) load_->addItem(load.title());
        load_->setCurrentIndex(static_cast<int>(&bestOf(loads, loads.back()) - loads.data()));
    }
    nodes_->setVisible(load_->count() > 0);
    chooseLoad();
}

void PerformancePane::chooseLoad() {
    std::vector<MeasuredLoad> chosen;
    if (load_->count() > 0) {
        const std::vector<MeasuredLoad>& loads = runner_.record()->loads;
        chosen.push_back(loads[load_->currentIndex()]);
        const MeasuredLoad& other = chosen.front().program == loads.front().program ? loads.back() : loads.front();
        if (other.program != chosen.front().program) chosen.push_back(bestOf(loads, other));
    }
    bars_->setLoad(chosen.empty() ? std::nullopt : std::optional(chosen.front()));
    setMarkup(busiest_, bars_->summary());
    emit loadsChosen(chosen);
}

const RunRecord* PerformancePane::currentRun() const {
    const std::optional<RunRecord>& record = runner_.record();
    if (!record || record->progress || record->entrants.empty() || !document_.current()) return nullptr;
    const bool fits = toQString(record->source) == document_.text() &&
                      toQString(record->entrants.back().program) == document_.snapshot()->printed;
    return fits ? &*record : nullptr;
}

void PerformancePane::startOrStop() {
    if (runner_.running()) {
        runner_.cancel();
    } else {
        document_.whenCurrent(this, [this](const SnapshotPtr& snapshot) { runner_.start(snapshot, settings_); });
    }
}

void PerformancePane::editSettings() {
    auto* dialog = new RunSettingsDialog(settings_, window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [this, dialog] { settings_ = dialog->settings(); });
    dialog->open();
}

void PerformancePane::exportPlot() {
    const FileQuestion question{tr("Export plot"), tr("Pictures (*.png *.pdf *.svg)"), document_.pathWith(".png")};
    askToSave(window(), question, [this](const QString& path) {
        const QString problem = plot_->save(path);
        if (!problem.isEmpty()) succeeded(window(), tr("The plot could not be exported."), failure(problem));
    });
}

void PerformancePane::refresh() {
    const std::optional<RunRecord>& record = runner_.record();
    const bool running = runner_.running();
    run_->setText(running ? tr("&Stop") : tr("&Run"));
    run_->setIcon(running ? iconOf(Icon::Stop, &Colors::bad) : iconOf(Icon::Run, &Colors::good));
    run_->setEnabled(running || (document_.snapshot() && !document_.stale()));

    const RunSummary invitation{
        {},
        tr("Run starts a process for each node, and raises the load until throughput levels off. Once there is a "
           "step, it measures the original and the rewritten program alike.")};
    const RunSummary summary = record ? summarize(*record) : invitation;
    setMarkup(figure_, summary.figure);
    setMarkup(meaning_, summary.meaning);
    setMarkup(caveats_, summary.caveats.join("\n\n"));
    progress_->setVisible(record && record->progress);
    progress_->setValue(record && record->progress ? static_cast<int>(record->progress->fraction * progressSteps) : 0);
    plot_->setSeries(record ? seriesOf(*record) : std::vector<PlotSeries>());
    exportPlot_->setEnabled(!running && plot_->pointCount() > 0);

    outdated_->setMessage(record ? noticeOn(*record, document_) : QString());
}

}  // namespace perdix
