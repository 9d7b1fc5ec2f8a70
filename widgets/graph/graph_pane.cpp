#include "widgets/graph/graph_pane.h"

#include <QAction>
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
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QString captionOf(const Preview& preview) {
    const QString nodes = countOf(preview.variant.expanded()->nodeCount(), "node");
    return GraphPane::tr("Preview, not applied: %1 (%2)\n%3")
        .arg(titleOf(preview.step), nodes, noteOnLastStep(preview.variant))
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

GraphPane::GraphPane(Document& document, Selection& selection, Playback& /*playback*/, const QString& layoutProgram)
    : document_(document),
      view_(new GraphView(selection)),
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

    connect(&document, &Document::wasReset, this, [this] {
        chosen_.reset();
        lastUnfolded_.clear();
        view_->setMessage({});
        view_->frame();
        filter_->setCurrentIndex(0);
        applyFilter();
    });
    connect(&document, &Document::evaluated, this, &GraphPane::applyFilter);
    connect(&document, &Document::previewChanged, this, &GraphPane::startLayout);
    connect(&document, &Document::previewChanged, view_, &GraphView::frame);
    connect(&document, &Document::stepsChanged, view_, &GraphView::frame);

    // The best arrangement of the frames depends on the shape of the view.
    resizePause_.setSingleShot(true);
    resizePause_.setInterval(std::chrono::milliseconds(120));
    connect(&resizePause_, &QTimer::timeout, this, &GraphPane::startLayout);
    connect(view_, &GraphView::resized, this, [this] {
        if (view_->camera().fitted()) resizePause_.start();
    });
    followFont(this, [this] {
        if (view_->diagram()) resizePause_.start();
    });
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
    showMachinery_ = addAction(iconOf(Icon::Machinery), tr("Show &generated machinery"), Qt::CTRL | Qt::Key_G);
    showMachinery_->setCheckable(true);
    connect(showMachinery_, &QAction::triggered, this, &GraphPane::startLayout);
    heatUnit_->setAccessibleName(tr("Heat"));
    heatUnit_->setToolTip(tr("Draws the counters of the last run, with messages by their facts or their bytes"));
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

/// In a view of the architecture, unfolding one component folds the others again, unless there is room for them all.
void GraphPane::toggleFold(const std::string& component) {
    chosen_ = chosen_.value_or(view_->diagram()->folding);
    chosen_->toggle(component);
    const bool unfolds = !chosen_->folds(component);
    if (unfolds) lastUnfolded_ = component;
    const bool othersOpen = unfolds && chosen_->foldsMost && chosen_->exceptions.size() > 1;
    view_->frame();
    layOut(*chosen_, othersOpen ? std::optional(Folding{true, {component}}) : std::nullopt);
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
    if (view_->diagram() && chosen_.value_or(view_->diagram()->folding).folds(component)) toggleFold(component);
}

void GraphPane::setAllFolded(bool folded) {
    chosen_ = Folding{.foldsMost = folded};
    view_->frame();
    layOut(*chosen_, std::nullopt);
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
    // A layout that is under way may have yet to find that the chosen folding is too large.
    if (chosen_) return layOut(*chosen_, layout_.running() ? fallback_ : std::nullopt);
    const Variant* variant = variantToShow();
    const bool mayFold = variant != nullptr && variant->folded().syntax.components.size() > 1;
    layOut({}, mayFold ? std::optional(Folding{.foldsMost = true}) : std::nullopt);
}

void GraphPane::layOut(const Folding& folding, const std::optional<Folding>& fallback) {
    resizePause_.stop();
    fallback_ = fallback;
    const Variant* variant = variantToShow();
    if (variant == nullptr || variant->folded().syntax.components.empty()) {
        showMessage(document_.busy()    ? QString()
                    : document_.stale() ? tr("The graph appears once the source has no errors.")
                                        : tr("Each .component of the source appears here, with its relations."));
        return;
    }
    const DocumentSnapshot& snapshot = *document_.snapshot();
    DiagramOptions options{folding, showMachinery_->isChecked() ? Machinery::Shown : Machinery::Folded, heatToShow()};
    if (!document_.preview()) {
        options.candidates = filtered_.value_or(snapshot.rewrites.candidates);
        options.gains = snapshot.gains;
        options.spotlight = filtered_.has_value();
    } else {
        options.baseline = &snapshot.current.folded();
    }
    pending_.emplace(*variant, options);
    if (fallback && !mayBeLegible(*pending_, viewSizeFor(*pending_))) return fallBack();
    if (!view_->diagram()) view_->setMessage(tr("Laying out the graph…"));
    layout_.start(pending_->layoutRequest(Camera::roomIn(viewSizeFor(*pending_))));
    refreshState();
}

/// The legend's height depends on the diagram. Judged by the present one, folding could flip back and forth for ever.
QSizeF GraphPane::viewSizeFor(const Diagram& diagram) const {
    return view_->size() + QSize(0, legend_->height() - Legend::heightFor(diagram, legend_->width()));
}

void GraphPane::fallBack() {
    if (chosen_) chosen_ = fallback_;
    layOut(*std::exchange(fallback_, std::nullopt), std::nullopt);
}

void GraphPane::finishLayout(const Layout& layout) {
    if (fallback_ && Camera::scaleToFit(layout.size, viewSizeFor(*pending_)) < leastLegibleScale) return fallBack();
    pending_->place(layout);
    foldAll_->setChecked(std::ranges::all_of(
        pending_->frames, [](const DiagramFrame& frame) { return frame.folded || !frame.component; }));
    view_->setDiagram(*std::exchange(pending_, std::nullopt), lastUnfolded_);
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
