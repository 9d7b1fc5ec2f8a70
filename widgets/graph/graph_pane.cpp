#include "widgets/graph/graph_pane.h"

#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QPushButton>
#include <QToolButton>
#include <chrono>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/kinds.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/graph/graph_view.h"
#include "widgets/graph/legend.h"
#include "widgets/graph/overlay.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QString captionOf(const Preview& preview) {
    const QString nodes = countOf(preview.variant.expanded()->nodeCount(), "node");
    return GraphPane::tr("Preview, not applied: %1 (%2)\n%3")
        .arg(titleOf(preview.step, preview.variant), nodes, noteOnLastStep(preview.variant))
        .trimmed();
}

/// Saves laying out what cannot fit. Gaps and edges take at least twice the room of the boxes.
bool mayBeLegible(const Diagram& diagram, QSizeF view) {
    constexpr double roomForEachBox = 3;
    double boxes = 0;
    for (const DiagramNode& node : diagram.nodes) boxes += node.bounds.width() * node.bounds.height();
    return roomForEachBox * boxes * leastLegibleScale * leastLegibleScale <= view.width() * view.height();
}

/// Variants share their program exactly when one is a copy of the other.
bool isSame(const Variant& one, const Variant& other) {
    return &one.folded() == &other.folded();
}

}  // namespace

GraphPane::GraphPane(Document& document, Selection& selection, Playback& playback, const QString& layoutProgram)
    : document_(document),
      view_(new GraphView(document, selection, playback)),
      legend_(new Legend),
      staleNotice_(new Banner(Banner::Tone::Warning)),
      previewNotice_(new Banner(Banner::Tone::Info)),
      applyPreview_(new QPushButton(tr("Apply"))),
      filter_(new QComboBox),
      heatUnit_(new QComboBox),
      filterNotice_(new Banner(Banner::Tone::Info)),
      refusalNotice_(new Banner(Banner::Tone::Warning)),
      search_(new GraphSearch),
      layout_(layoutProgram) {
    auto* closePreview = new QPushButton(tr("Close"));
    closePreview->setAccessibleName(tr("Close the preview"));
    applyPreview_->setAccessibleName(tr("Apply the previewed step"));
    applyPreview_->setProperty("role", "primary");
    previewNotice_->addButton(applyPreview_);
    previewNotice_->addButton(closePreview);
    stack(this, {makeHeader(), search_, staleNotice_, previewNotice_, filterNotice_, refusalNotice_, view_, legend_});

    connect(closePreview, &QPushButton::clicked, &document, &Document::endPreview);
    connect(applyPreview_, &QPushButton::clicked, this, [this] { document_.applyStep(document_.preview()->step); });
    connect(view_, &GraphView::stepChosen, this, [this](const Step& step) { document_.applyStep(step); });
    connect(view_, &GraphView::foldToggled, this, &GraphPane::toggleFold);
    connect(view_, &GraphView::draggedOut, this, &GraphPane::decouple);
    connect(search_, &GraphSearch::textChanged, view_, &GraphView::setSearched);
    connect(search_, &GraphSearch::matchChosen, this, &GraphPane::goTo);
    connect(search_, &GraphSearch::dismissed, view_, qOverload<>(&QWidget::setFocus));
    const auto forgetRefusal = [this] { refusalNotice_->setMessage({}); };
    connect(&selection, &Selection::changed, this, forgetRefusal);
    connect(&document, &Document::evaluated, this, forgetRefusal);
    connect(&layout_, &LayoutProcess::finished, this, &GraphPane::finishLayout);
    connect(&layout_, &LayoutProcess::failed, this,
            [this](const QString& reason) { showMessage(tr("The graph could not be laid out.\n%1").arg(reason)); });

    followUse(selection);
    connect(&document, &Document::wasReset, this, [this] {
        folds_ = {};
        focus_.clear();
        stepCount_.reset();
        view_->setMessage({});
        view_->frame();
        filter_->setCurrentIndex(0);
        applyFilter();
    });
    connect(&document, &Document::evaluated, this, &GraphPane::applyFilter);
    connect(&document, &Document::ranked, this, &GraphPane::startLayout);
    connect(&document, &Document::previewChanged, this, &GraphPane::startLayout);
    connect(&document, &Document::previewChanged, view_, &GraphView::frame);
    connect(&document, &Document::stepsChanged, view_, &GraphView::frame);

    // The best arrangement of the frames depends on the shape of the view.
    resizePause_.setSingleShot(true);
    resizePause_.setInterval(std::chrono::milliseconds(120));
    connect(&resizePause_, &QTimer::timeout, this, &GraphPane::startLayout);
    connect(view_, &GraphView::resized, this, [this] {
        if (!view_->camera().fitted()) return;
        folds_.reconsider();
        resizePause_.start();
    });
    followFont(this, [this] {
        if (view_->diagram()) resizePause_.start();
    });
}

/// Tells `folds_` when the user begins to work with the program.
void GraphPane::followUse(Selection& selection) {
    const auto keep = [this] { folds_.keep(); };
    connect(&selection, &Selection::changed, this, keep);
    connect(&document_, &Document::textChanged, this, keep);
    connect(&document_, &Document::previewChanged, this, [this] {
        if (document_.preview()) folds_.keep();
    });
    connect(&document_, &Document::evaluated, this, [this] {
        if (!document_.snapshot()) return;
        const Recipe& steps = document_.snapshot()->current.steps();
        const std::size_t before = std::exchange(stepCount_, steps.size()).value_or(steps.size());
        if (steps.size() == before) return;
        if (!steps.empty()) focus_ = componentOf(steps.back()).text;
        if (steps.size() > before + 1) return folds_.reopen();
        folds_.keep();
    });
}

bool GraphPane::settled() const {
    return !filtering_.running() && !judging_.running() && !layout_.running() && !resizePause_.isActive() &&
           !view_->overlay().busy();
}

void GraphPane::keepUnfolded() {
    setAllFolded(false);
}

void GraphPane::setOffersRewrites(bool offers) {
    filter_->setVisible(offers);
    if (std::exchange(offersRewrites_, offers) != offers) startLayout();
}

QWidget* GraphPane::makeHeader() {
    QAction* search = addAction(iconOf(Icon::Search), tr("&Search the graph"), Qt::CTRL | Qt::SHIFT | Qt::Key_F,
                                search_, &GraphSearch::open);
    QAction* zoomIn = addAction(iconOf(Icon::ZoomIn), tr("Zoom &in"), view_, &GraphView::zoomIn);
    zoomIn->setShortcuts({QKeySequence::ZoomIn, Qt::CTRL | Qt::Key_Equal});
    QAction* zoomOut =
        addAction(iconOf(Icon::ZoomOut), tr("Zoom &out"), QKeySequence::ZoomOut, view_, &GraphView::zoomOut);
    QAction* fit = addAction(iconOf(Icon::Fit), tr("&Fit the graph"), Qt::CTRL | Qt::Key_0, view_, &GraphView::fit);
    foldAll_ = addAction(iconOf(Icon::Fold), tr("Fold &all components"), Qt::CTRL | Qt::Key_L);
    foldAll_->setCheckable(true);
    connect(foldAll_, &QAction::triggered, this, &GraphPane::setAllFolded);
    group_ = addAction(tr("Group &relations of large components"));
    group_->setCheckable(true);
    connect(group_, &QAction::triggered, this, [this](bool grouped) {
        folds_.setGrouped(grouped);
        view_->frame();
        startLayout();
    });
    showMachinery_ = addAction(iconOf(Icon::Machinery), tr("Show &generated machinery"), Qt::CTRL | Qt::Key_G);
    showMachinery_->setCheckable(true);
    connect(showMachinery_, &QAction::triggered, this, &GraphPane::startLayout);
    heatUnit_->setAccessibleName(tr("Heat"));
    heatUnit_->setToolTip(
        tr("Draws the counters of the server or of the last run, with messages by their facts or their bytes"));
    heatUnit_->addItem(tr("Heat, facts"), static_cast<int>(TrafficUnit::Facts));
    heatUnit_->addItem(tr("Heat, bytes"), static_cast<int>(TrafficUnit::Bytes));
    heatUnit_->addItem(tr("No heat"));
    connect(heatUnit_, &QComboBox::activated, this, &GraphPane::startLayout);
    filter_->setAccessibleName(tr("Precondition"));
    filter_->setToolTip(tr("Highlights all that meets the precondition of one kind of rewrite"));
    filter_->addItem(tr("All rewrites"));
    const auto offer = [this](const QString& family, RewriteKind kind) {
        filter_->addItem(family.arg(toQString(nameOf(kind))), static_cast<int>(kind));
    };
    for (const RewriteKind kind : decouplingKinds) offer(tr("Decoupling: %1"), kind);
    for (const RewriteKind kind : partitioningKinds) offer(tr("Partitioning: %1"), kind);
    offer(tr("Rules to %1"), RewriteKind::Split);
    connect(filter_, &QComboBox::activated, this, &GraphPane::applyFilter);
    return makePaneHeader(tr("Dataflow"), {filter_, heatUnit_, nullptr, makeToolButton(search),
                                           makeToolButton(showMachinery_), makeToolButton(foldAll_),
                                           makeToolButton(zoomOut), makeToolButton(zoomIn), makeToolButton(fit)});
}

Folding GraphPane::shownFolding() const {
    return view_->diagram() ? view_->diagram()->folding : Folding();
}

void GraphPane::setMeasuredLoads(std::vector<MeasuredLoad> loads) {
    loads_ = std::move(loads);
    startLayout();
}

void GraphPane::setLiveLoad(std::optional<MeasuredLoad> load) {
    const bool wasLive = std::exchange(liveLoad_, std::move(load)).has_value();
    // A new diagram would end a drag, and a layout that takes longer than a second would never be finished.
    const bool canWait = wasLive && liveLoad_ && (layout_.running() || QApplication::mouseButtons() != Qt::NoButton);
    if ((wasLive || liveLoad_) && !canWait) startLayout();
}

void GraphPane::toggleFold(const std::string& component) {
    folds_.toggle(component, view_->diagram()->variant);
    if (!folds_.folds(component)) focus_ = component;
    view_->frame();
    startLayout();
}

void GraphPane::decouple(const std::vector<RuleRef>& rules) {
    const SnapshotPtr snapshot = document_.snapshot();
    const auto apply = [this, snapshot](const Outcome<Step>& judged) {
        if (snapshot != document_.snapshot()) return;
        if (judged.value) return document_.applyStep(*judged.value);
        refusalNotice_->setMessage(tr("These rules cannot be decoupled. %1").arg(reasonOf(judged.diagnostics)));
    };
    judging_.start([snapshot, rules] { return decouplingOf(snapshot->current, rules); }, apply);
}

void GraphPane::goTo(const GraphMatch& match) {
    destination_.reset();
    if (view_->goTo(match.component, match.relation)) return;
    destination_ = match;
    const std::string component = match.component.toStdString();
    if (view_->diagram() && folds_.folds(component)) toggleFold(component);
}

void GraphPane::setAllFolded(bool folded) {
    folds_.setAllFolded(folded);
    view_->frame();
    startLayout();
}

const Variant* GraphPane::variantToShow() const {
    if (document_.preview()) return &document_.preview()->variant;
    return document_.snapshot() ? &document_.snapshot()->current : nullptr;
}

std::optional<RewriteKind> GraphPane::filterKind() const {
    const QVariant kind = filter_->currentData();
    return kind.isValid() ? std::optional(static_cast<RewriteKind>(kind.toInt())) : std::nullopt;
}

void GraphPane::applyFilter() {
    filtering_.cancel();
    filtered_.reset();
    const std::optional<RewriteKind> kind = filterKind();
    if (!kind || !document_.snapshot()) {
        startLayout();
        return;
    }
    filtering_.start(
        [kind, snapshot = document_.snapshot()] { return holdingAs(*kind, snapshot->current, snapshot->rewrites); },
        [this](const std::vector<Candidate>& holding) {
            filtered_ = holding;
            startLayout();
        });
    refreshState();
}

const MeasuredLoad* GraphPane::loadToShow() const {
    if (variantToShow() == nullptr || document_.stale()) return nullptr;
    const QString& printed = document_.preview() ? document_.preview()->printed : document_.snapshot()->printed;
    if (liveLoad_ && liveLoad_->program->printed == printed) return &*liveLoad_;
    const auto load =
        std::ranges::find_if(loads_, [&](const MeasuredLoad& one) { return one.program->printed == printed; });
    return load == loads_.end() ? nullptr : &*load;
}

std::shared_ptr<const Heat> GraphPane::heatToShow() const {
    const MeasuredLoad* load = loadToShow();
    const QVariant unit = heatUnit_->currentData();
    if (load == nullptr || !unit.isValid()) return nullptr;
    return std::make_shared<const Heat>(*variantToShow(), *load, static_cast<TrafficUnit>(unit.toInt()));
}

void GraphPane::startLayout() {
    resizePause_.stop();
    const Variant* variant = variantToShow();
    if (variant == nullptr || variant->folded().syntax.components.empty()) {
        showMessage(document_.busy()    ? QString()
                    : document_.stale() ? tr("The graph appears once the source has no errors.")
                                        : tr("Each .component of the source appears here, with its relations."));
        return;
    }
    toTry_ = folds_.toTry(*variant);
    layOutNext();
}

void GraphPane::layOutNext() {
    const DocumentSnapshot& snapshot = *document_.snapshot();
    DiagramOptions options{toTry_.front(), showMachinery_->isChecked() ? Machinery::Shown : Machinery::Folded,
                           heatToShow()};
    if (!document_.preview()) {
        if (offersRewrites_) options.candidates = filtered_.value_or(document_.candidates());
        if (document_.ranking()) options.gains = document_.ranking()->gains;
        options.spotlight = filtered_.has_value();
    } else {
        options.baseline = &snapshot.current.folded();
    }
    toTry_.erase(toTry_.begin());
    pending_.emplace(*variantToShow(), options);
    if (!toTry_.empty() && !mayBeLegible(*pending_, viewSizeFor(*pending_))) return layOutNext();
    if (!view_->diagram()) view_->setMessage(tr("Laying out the graph…"));
    layout_.start(pending_->layoutRequest(Camera::roomIn(viewSizeFor(*pending_))));
    refreshState();
}

/// The legend's height depends on the diagram. Judged by the present one, folding could flip back and forth for ever.
QSizeF GraphPane::viewSizeFor(const Diagram& diagram) const {
    return view_->size() + QSize(0, legend_->height() - Legend::heightFor(diagram, legend_->width()));
}

void GraphPane::finishLayout(const Layout& layout) {
    if (!toTry_.empty() && Camera::scaleToFit(layout.size, viewSizeFor(*pending_)) < leastLegibleScale)
        return layOutNext();
    folds_.settleOn(pending_->folding);
    if (resizePause_.isActive()) folds_.reconsider();
    group_->setChecked(pending_->folding.grouped);
    pending_->place(layout);
    foldAll_->setChecked(std::ranges::all_of(
        pending_->frames, [](const DiagramFrame& frame) { return frame.folded || !frame.component; }));
    view_->setDiagram(*std::exchange(pending_, std::nullopt), focus_);
    refreshState();
    search_->setProgram(view_->diagram()->variant, showMachinery_->isChecked() ? Machinery::Shown : Machinery::Folded);
    if (const auto match = std::exchange(destination_, std::nullopt)) view_->goTo(match->component, match->relation);
}

void GraphPane::showMessage(const QString& message) {
    layout_.cancel();
    view_->setMessage(message);
    refreshState();
}

void GraphPane::refreshState() {
    const std::optional<Preview>& preview = document_.preview();
    const std::optional<Diagram>& shown = view_->diagram();
    const bool stale = shown && document_.stale();
    const bool live = shown && !preview && isSame(shown->variant, document_.snapshot()->current);
    view_->setMode(stale ? GraphView::Mode::Stale : live ? GraphView::Mode::Live : GraphView::Mode::Detached);
    legend_->explain(shown);
    heatUnit_->setVisible(loadToShow() != nullptr);
    staleNotice_->setMessage(stale ? tr("The source has errors. This is the last graph that had none.") : QString());
    previewNotice_->setMessage(preview ? captionOf(*preview) : QString());
    const bool nothingLit = live && filtered_ && filtered_->empty();
    filterNotice_->setMessage(
        nothingLit ? tr("No rewrite that was found holds as `%1`.").arg(toQString(nameOf(*filterKind()))) : QString());
}

}  // namespace perdix::widgets
