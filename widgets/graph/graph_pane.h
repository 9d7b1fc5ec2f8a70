#pragma once

#include <QTimer>
#include <QWidget>
#include <optional>
#include <string>
#include <vector>

#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"
#include "widgets/graph/diagram.h"
#include "widgets/graph/fold_choice.h"
#include "widgets/graph/graph_search.h"
#include "widgets/layout/layout_process.h"

class QComboBox;
class QPushButton;

namespace perdix::widgets {

class Banner;
class Document;
class GraphView;
class Legend;
class Playback;
class Selection;

/// Keeps a GraphView showing the document's program, or its preview. Its `actions` are for a menu.
class GraphPane : public QWidget {
    Q_OBJECT

public:
    GraphPane(Document& document, Selection& selection, Playback& playback, const QString& layoutProgram);

    /// At most one for each program. A load is drawn as heat whenever the graph is of its program.
    void setMeasuredLoads(std::vector<MeasuredLoad> loads);

    /// That of a server. It takes the place of a measured load of the same program.
    void setLiveLoad(std::optional<MeasuredLoad> load);

    /// For a lesson, whose tasks may name any relation. It holds until another program is opened.
    void keepUnfolded();

    /// A lesson may do without the badges.
    void setOffersRewrites(bool offers);

    /// As the user sees it now.
    Folding shownFolding() const;

    /// Whether the view shows all that it is going to, with no layout under way.
    bool settled() const;

private:
    QWidget* makeHeader();
    void followUse(Selection& selection);
    void decouple(const std::vector<RuleRef>& rules);
    void goTo(const GraphMatch& match);
    void toggleFold(const std::string& component);
    void setAllFolded(bool folded);
    const Variant* variantToShow() const;
    std::optional<RewriteKind> filterKind() const;
    void applyFilter();
    const MeasuredLoad* loadToShow() const;
    std::shared_ptr<const Heat> heatToShow() const;
    void startLayout();
    /// Lays out the first of `toTry_` that may be small enough to be read at once, or else the last.
    void layOutNext();
    QSizeF viewSizeFor(const Diagram& diagram) const;
    void finishLayout(const Layout& layout);
    void showMessage(const QString& message);
    void refreshState();

    Document& document_;
    GraphView* view_;
    Legend* legend_;
    Banner* staleNotice_;
    Banner* previewNotice_;
    QPushButton* applyPreview_;
    QAction* foldAll_ = nullptr;
    QAction* group_ = nullptr;
    QAction* showMachinery_ = nullptr;
    QComboBox* filter_;
    QComboBox* heatUnit_;
    Banner* filterNotice_;
    Banner* refusalNotice_;
    GraphSearch* search_;

    bool offersRewrites_ = true;
    FoldChoice folds_;
    /// The foldings to fall back on, if that of `pending_` turns out too large.
    std::vector<Folding> toTry_;
    /// The component that the view starts at, if it cannot show all.
    std::string focus_;
    std::optional<std::size_t> stepCount_;
    std::vector<MeasuredLoad> loads_;
    std::optional<MeasuredLoad> liveLoad_;
    /// What holds as the filter's kind, once that is known.
    std::optional<std::vector<Candidate>> filtered_;
    LatestJob filtering_;
    /// Of rules that were dragged out of their frame.
    LatestJob judging_;
    /// Where to go once its component is unfolded.
    std::optional<GraphMatch> destination_;
    LayoutProcess layout_;
    /// What is being laid out.
    std::optional<Diagram> pending_;
    QTimer resizePause_;
};

}  // namespace perdix::widgets
