#pragma once

#include <QAbstractItemModel>
#include <set>
#include <vector>

#include "core/simulate/proof/proof.h"
#include "widgets/common/latest_job.h"
#include "widgets/proof/tree_layout.h"

namespace perdix::widgets {

/// A proof tree as far as it has been unfolded.
struct Branch {
    simulate::ProofNode node;
    /// Set once, so that their addresses last.
    std::vector<Branch> children;
    bool unfolded = false;
    /// Whether to show the children from the start.
    bool open = false;
    /// Set by the model.
    Branch* parent = nullptr;
};

/// Unfolds the trees breadth first, far enough to know most paths whole. Too slow for the GUI thread.
std::vector<Branch> growBranches(std::vector<simulate::ProofNode> roots);

/// Proof trees, with each fact in the colour of its node. Deeper levels are found in the background, on demand.
class ProofModel : public QAbstractItemModel {
    Q_OBJECT

public:
    enum Column : quint8 { FactColumn, ReasonColumn, ColumnCount };

    using QAbstractItemModel::QAbstractItemModel;

    /// The trace is null for schematic trees. Nodes that have no hue yet get the next.
    void setTrees(std::vector<Branch> trees, TracePtr trace, Hues hues);
    /// The children arrive later, unless they are there.
    void unfold(const QModelIndex& index);
    /// The invalid index stands for a branch above all trees.
    const Branch& branchAt(const QModelIndex& index) const;
    /// The rules by which the branch's fact came about, as far as it is unfolded.
    std::set<RuleRef> rulesUnder(const QModelIndex& index) const;

    QModelIndex index(int row, int column, const QModelIndex& parent = {}) const override;
    QModelIndex parent(const QModelIndex& child) const override;
    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& parent = {}) const override;
    bool hasChildren(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role = Qt::DisplayRole) const override;

private:
    QModelIndex indexOf(const Branch& branch) const;
    /// Links the children to their parents, and gives each new node a hue.
    void adopt(Branch& branch);
    void graft(Branch& branch, std::vector<Branch> children);

    Branch top_;
    TracePtr trace_;
    Hues hues_;
    /// The branches whose children are being found.
    std::vector<Branch*> awaited_;
    LatestJob unfolding_;
};

}  // namespace perdix::widgets
