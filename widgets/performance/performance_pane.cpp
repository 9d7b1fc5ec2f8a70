#include "widgets/performance/performance_pane.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QScrollArea>
#include <QSplitter>
#include <QTabWidget>
#include <ranges>

#include "core/language/files.h"
#include "core/workspace/run_csv.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/performance/nodes_pane.h"
#include "widgets/performance/run_list.h"
#include "widgets/performance/run_summary.h"
#include "widgets/performance/speedup_table.h"
#include "widgets/plot/plot_file.h"
#include "widgets/plot/series_plot.h"
#include "widgets/run_settings/run_settings_dialog.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr int summaryWidthInCharacters = 44;
constexpr int progressSteps = 1000;

QString noticeOn(const workspace::Run& run, const Document& document) {
    if (document.busy() || run.entrants.empty()) return {};
    if (toQString(run.source) != document.text())
        return PerformancePane::tr("These figures are of another version of the source.");
    const auto isShown = [&](const workspace::Entrant& one) {
        return toQString(one.program) == document.snapshot()->printed;
    };
    if (document.current() && std::ranges::any_of(run.entrants, isShown)) return {};
    return PerformancePane::tr("These figures are not of the variant that is shown.");
}

/// Empty if any of them is of the document as it is.
QString noticeOn(const RunRecords& records, const Document& document) {
    QString notice;
    for (const RunRecord* record : records) {
        notice = noticeOn(*record, document);
        if (notice.isEmpty()) break;
    }
    return notice;
}

QString invitation(bool hasRuns) {
    if (hasRuns) return PerformancePane::tr("Tick a run in the list to see its figures.");
    return PerformancePane::tr(
        "Run starts a process for each node, and raises the load until throughput levels off. Once there is a step, "
        "it measures the original and the rewritten program alike.");
}

}  // namespace

PerformancePane::PerformancePane(Document& document, Selection& selection, const QString& perdixProgram)
    : document_(document),
      forecaster_(document),
      run_(new QAction(this)),
      enqueue_(new QAction(tr("Add to the &queue"), this)),
      runAll_(new QAction(tr("Run &all variants"), this)),
      editSettings_(new QAction(tr("Run se&ttings…"), this)),
      predict_(new QAction(tr("Predict auto&matically"), this)),
      exportPlot_(new QAction(tr("Export &plot…"), this)),
      exportPoints_(new QAction(tr("Export points as CS&V…"), this)),
      notice_(new Banner(Banner::Tone::Warning)),
      figure_(makeLabel(TextRole::Figure)),
      meaning_(makeLabel(TextRole::Body)),
      caveats_(makeLabel(TextRole::Caution)),
      mix_(makeLabel(TextRole::Body)),
      busiest_(makeLabel(TextRole::Quiet)),
      progress_(new QProgressBar),
      simulated_(new SeriesPlot(FigureKind::Curves)),
      curves_(new SeriesPlot(FigureKind::Curves)),
      timelines_(new SeriesPlot(FigureKind::Timelines)),
      table_(new SpeedupTable),
      nodes_(new NodesPane(runner_, document, selection)),
      views_(new QTabWidget) {
    settings_.launch.perdixBinary = toPath(perdixProgram);
    describeActions();
    QSplitter* figures = makeSplitter(Qt::Horizontal, {{makeViews(), 700}, {makeDetails(), 370}});
    stack(this, {notice_, sideBySide({makeSummary(), figures})});

    connect(run_, &QAction::triggered, this,
            [this] { runner_.running() ? runner_.cancel() : enqueue(RunScope::Current); });
    connect(enqueue_, &QAction::triggered, this, [this] { enqueue(RunScope::Current); });
    connect(runAll_, &QAction::triggered, this, [this] { enqueue(RunScope::AllVariants); });
    connect(editSettings_, &QAction::triggered, this, &PerformancePane::editSettings);
    connect(exportPlot_, &QAction::triggered, this, &PerformancePane::exportPlot);
    connect(exportPoints_, &QAction::triggered, this, &PerformancePane::exportPoints);
    connect(&runner_, &Runner::changed, this, &PerformancePane::showFigures);
    connect(&runner_, &Runner::progressed, this, &PerformancePane::showState);
    connect(&runner_, &Runner::timelineGrew, this, &PerformancePane::showTimelines);
    connect(timelines_, &SeriesPlot::visibilityChanged, &runner_, &Runner::followTimeline);
    connect(nodes_, &NodesPane::loadsChosen, this, &PerformancePane::loadsChosen);
    connect(nodes_, &NodesPane::loadsChosen, this, &PerformancePane::showTimelines);
    connect(&document, &Document::wasReset, &runner_, &Runner::discard);
    connect(&document, &Document::evaluated, this, &PerformancePane::showState);
    for (const auto signal : {&Document::evaluated, &Document::previewChanged})
        connect(&document, signal, this, &PerformancePane::turnToForecast);
    for (const auto signal : {&Runner::changed, &Runner::progressed})
        connect(&runner_, signal, this, &PerformancePane::followPredicting);
    connect(predict_, &QAction::toggled, this, [this](bool predicts) {
        views_->setTabVisible(views_->indexOf(simulated_), predicts);
        if (predicts && runner_.shown().empty()) views_->setCurrentWidget(simulated_);
        followPredicting();
    });
    connect(simulated_, &SeriesPlot::visibilityChanged, this, &PerformancePane::followPredicting, Qt::QueuedConnection);
    connect(&forecaster_, &Forecaster::changed, this, &PerformancePane::showForecast);
    connect(views_, &QTabWidget::currentChanged, this, &PerformancePane::showState);
    showFigures();
}

PerformancePane::~PerformancePane() {
    // Tabs that are destroyed announce that another is now current.
    views_->disconnect(this);
}

void PerformancePane::describeActions() {
    predict_->setCheckable(true);
    predict_->setChecked(true);
    predict_->setToolTip(
        tr("Simulates the program in the background, for the gain on each rewrite and the curves under Performance"));
    run_->setShortcut(Qt::Key_F5);
    run_->setToolTip(tr("Measures this variant, and the original or your baseline, on real processes (F5)"));
    enqueue_->setShortcut(Qt::SHIFT | Qt::Key_F5);
    enqueue_->setToolTip(tr("Measures this variant as it is now, after the runs before it (Shift+F5)"));
    runAll_->setShortcut(Qt::CTRL | Qt::Key_F5);
    runAll_->setToolTip(tr("Measures each variant that has a name or ends a branch, at one CPU share (Ctrl+F5)"));
}

QWidget* PerformancePane::makeSummary() {
    progress_->setAccessibleName(tr("Progress of the run"));
    progress_->setRange(0, progressSteps);
    progress_->setTextVisible(false);
    QBoxLayout* text = makeSheet();
    for (QWidget* part : std::initializer_list<QWidget*>{figure_, meaning_, progress_, caveats_, mix_, busiest_})
        text->addWidget(part);
    text->addStretch();

    QPushButton* plot = makeButton(exportPlot_, tr("Plot…"));
    QPushButton* points = makeButton(exportPoints_, tr("CSV…"));
    auto* summary = new QWidget;
    stack(summary,
          {makeScrollArea(text->parentWidget()), makeStrip({makeButton(editSettings_), nullptr, plot, points})});
    keepCharactersWide(summary, summaryWidthInCharacters);
    return summary;
}

QWidget* PerformancePane::makeViews() {
    simulated_->setAccessibleName(tr("Simulated latency against throughput"));
    views_->addTab(simulated_, tr("Simulated"));
    views_->addTab(curves_, tr("Latency"));
    views_->addTab(timelines_, tr("Over time"));
    views_->addTab(table_, tr("Speed-up"));
    return views_;
}

QWidget* PerformancePane::makeDetails() {
    auto* details = new QTabWidget;
    auto* runs = new RunList(runner_, document_, queueActions());
    details->addTab(runs, tr("Runs"));
    details->addTab(nodes_, tr("Nodes"));
    connect(this, &PerformancePane::started, details, [details, runs] { details->setCurrentWidget(runs); });
    // With one run there is nothing to choose from, and its nodes are the news.
    connect(&runner_, &Runner::loadsChanged, details, [this, details] {
        if (runner_.records().size() == 1 && !runner_.running() && nodes_->chosen()) details->setCurrentWidget(nodes_);
    });
    return details;
}

const RunRecord* PerformancePane::currentRun() const {
    if (!document_.current()) return nullptr;
    const RunRecords shown = runner_.shown();
    for (const RunRecord* record : std::views::reverse(shown)) {
        if (!record->progress && !record->entrants.empty() && toQString(record->source) == document_.text() &&
            toQString(record->entrants.back().program) == document_.snapshot()->printed)
            return record;
    }
    return nullptr;
}

void PerformancePane::enqueue(RunScope scope) {
    document_.whenCurrent(this, [this, scope](const SnapshotPtr& snapshot) {
        runner_.enqueue({snapshot, scope, settings_});
        if (settings_.hasFaults()) views_->setCurrentWidget(timelines_);
        emit started();
    });
}

void PerformancePane::editSettings() {
    // A fault must name what every variant has, and the original's names are the likeliest to.
    const SnapshotPtr& snapshot = document_.snapshot();
    auto* dialog =
        new RunSettingsDialog(settings_, snapshot ? &snapshot->original.expanded()->syntax : nullptr, window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [this, dialog] {
        settings_ = dialog->settings();
        forecaster_.setSettings(settings_);
        emit settingsChanged();
    });
    dialog->open();
}

void PerformancePane::exportPlot() {
    const auto* plot = qobject_cast<const SeriesPlot*>(views_->currentWidget());
    Figure figure = (plot != nullptr ? plot : curves_)->figure();
    if (plot != simulated_) {
        if (!overlayWarning_.isEmpty()) figure.notes << overlayWarning_;
        for (const RunRecord* record : runner_.shown()) {
            for (const std::string& note : record->notes) figure.notes << asSentence(note).remove('`');
        }
    }
    figure.notes.removeDuplicates();
    const FileQuestion question{tr("Export plot"), tr("Pictures (*.png *.pdf *.svg)"), document_.pathWith(".png")};
    askToSave(window(), question, [this, figure](const QString& path) {
        succeeded(window(), tr("The plot could not be exported."),
                  saveFigure(toPath(path), figure, document_.inputFiles()));
    });
}

void PerformancePane::exportPoints() {
    std::vector<std::pair<int, const workspace::Run*>> runs;
    for (const RunRecord* record : runner_.shown()) runs.emplace_back(record->number, record);
    const FileQuestion question{tr("Export points"), tr("Tables (*.csv)"), document_.pathWith(".csv")};
    askToSave(window(), question, [this, csv = workspace::toCsv(runs)](const QString& path) {
        succeeded(window(), tr("The points could not be exported."),
                  language::writeFile(toPath(path), csv, document_.inputFiles()));
    });
}

bool PerformancePane::predicts() const {
    return predict_->isChecked() && !runner_.running();
}

void PerformancePane::followPredicting() {
    forecaster_.setActive(predicts() && simulated_->isVisible());
    emit predictingChanged();
}

// Measured figures give way once the user has moved on to a program that they are not of.
void PerformancePane::turnToForecast() {
    if (!document_.current()) return;
    const QString& printed = document_.preview() ? document_.preview()->printed : document_.snapshot()->printed;
    if (std::exchange(turnedFor_, printed) == printed || !predicts()) return;
    const bool isMeasured = std::ranges::any_of(runner_.shown(), [&](const RunRecord* record) {
        return std::ranges::count(record->entrants, printed.toStdString(), &workspace::Entrant::program) > 0;
    });
    if (!isMeasured || views_->currentWidget() == simulated_)
        views_->setCurrentWidget(isMeasured ? curves_ : simulated_);
}

void PerformancePane::showForecast() {
    simulated_->setSeries(forecaster_.series());
    showState();
}

void PerformancePane::showFigures() {
    const RunRecords shown = runner_.shown();
    if (!shown.empty() && views_->currentWidget() == simulated_) views_->setCurrentWidget(curves_);
    curves_->setSeries(seriesOf(shown));
    table_->setSeries(curves_->figure().series);
    overlayWarning_ = warningOnOverlay(shown);
    showTimelines();
}

void PerformancePane::showTimelines() {
    if (const RunRecord* live = runner_.live(); live != nullptr && live->underWay) {
        const auto& [name, load] = *live->underWay;
        timelines_->setSeries({{.name = name, .measurement = load, .finished = false, .chosenLoad = 0}});
        return showState();
    }
    std::vector<PlotSeries> series = seriesOf(runner_.shown());
    const std::optional<LoadPosition> chosen = nodes_->chosen();
    for (PlotSeries& one : series) {
        if (chosen && one.name == chosen->series) one.chosenLoad = chosen->point;
    }
    timelines_->setSeries(std::move(series));
    showState();
}

void PerformancePane::showState() {
    const bool running = runner_.running();
    const bool canRun = document_.snapshot() && !document_.stale();
    run_->setText(running ? tr("&Stop") : tr("&Run"));
    run_->setIcon(running ? iconOf(Icon::Stop, &Colors::bad) : iconOf(Icon::Run, &Colors::good));
    run_->setEnabled(running || canRun);
    enqueue_->setEnabled(canRun);
    runAll_->setEnabled(canRun && document_.tree().size() > 1);

    const RunRecords shown = runner_.shown();
    const RunRecord* live = runner_.live();
    const bool isSimulated = live == nullptr && views_->currentWidget() == simulated_;
    const RunSummary summary = isSimulated       ? forecaster_.summary()
                               : live != nullptr ? summarize(*live)
                               : shown.empty()   ? RunSummary{{}, invitation(!runner_.records().empty())}
                                                 : summarize(shown);
    setMarkup(figure_, summary.figure);
    setMarkup(meaning_, summary.meaning);
    setMarkup(caveats_, (isSimulated || shown.empty() ? summary : summarize(shown)).caveats.join("\n\n"));
    setMarkup(mix_, summary.mix.join('\n'));
    setMarkup(busiest_, isSimulated ? QString() : nodes_->summary());
    progress_->setVisible(live != nullptr);
    progress_->setValue(live != nullptr ? static_cast<int>(live->progress->fraction * progressSteps) : 0);
    exportPlot_->setEnabled(!running && (isSimulated ? simulated_ : curves_)->pointCount() > 0);
    exportPoints_->setEnabled(!running && !isSimulated && curves_->pointCount() > 0);
    notice_->setMessage(isSimulated                 ? QString()
                        : overlayWarning_.isEmpty() ? noticeOn(shown, document_)
                                                    : overlayWarning_);
}

}  // namespace perdix::widgets
