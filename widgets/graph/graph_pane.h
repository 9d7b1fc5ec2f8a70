#pragma once

#include <QTimer>
#include <QWidget>
#include <optional>
#include <set>
#include <string>

#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"
#include "widgets/graph/diagram.h"
#include "widgets/layout/layout_process.h"

class QComboBox;
class QPushButton;

namespace perdix {

class Banner;
class Document;
class GraphView;
class Legend;
class Selection;

/// Keeps a GraphView showing the document's program, or its preview. Its `actions` are for a menu.
class GraphPane : public QWidget {
    Q_OBJECT

public:
    GraphPane(Document& document, Selection& selection, const QString& layoutProgram);

    /// Whether the view shows all that it is going to, with no layout under way.
    bool settled() const { return !filtering_.running() && !layout_.running() && !resizePause_.isActive(); }

private:
    QWidget* makeHeader();
    void toggleFold(const std::string& component);
    void setAllFolded(bool folded);
    const Variant* variantToShow() const;
    std::optional<RewriteKind> filterKind() const;
    void applyFilter();
    void startLayout();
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
    QComboBox* filter_;
    Banner* filterNotice_;

    std::set<std::string> folded_;
    /// What holds as the filter's kind, once that is known.
    std::optional<std::vector<Candidate>> filtered_;
    LatestJob filtering_;
    LayoutProcess layout_;
    /// What is being laid out.
    std::optional<Diagram> pending_;
    QTimer resizePause_;
};

}  // namespace perdix
