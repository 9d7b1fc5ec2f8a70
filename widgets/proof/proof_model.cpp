#include "widgets/proof/proof_model.h"

#include <QBrush>
#include <algorithm>
#include <deque>
#include <exception>
#include <utility>

#include "core/teaching/fact_tree.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr std::size_t nodesGrownAhead = 400;
constexpr std::size_t rowsShownAtFirst = 40;

bool isFailure(simulate::ProofKind kind) {
    return kind == simulate::ProofKind::Missing || kind == simulate::ProofKind::FailedRule ||
           kind == simulate::ProofKind::FailedCondition || kind == simulate::ProofKind::Undelivered;
}

/// Why a negated fact is missing, or why a failed rule's other literals hold, is another question.
bool leadsAside(const simulate::ProofNode& parent, const simulate::ProofNode& child) {
    return child.kind == simulate::ProofKind::Absent ||
           (parent.kind == simulate::ProofKind::FailedRule && !isFailure(child.kind));
}

std::vector<Branch> branchesOf(std::vector<simulate::ProofNode> nodes) {
    std::vector<Branch> branches;
    branches.reserve(nodes.size());
    for (simulate::ProofNode& node : nodes) branches.push_back({std::move(node)});
    return branches;
}

std::vector<Branch> childrenOf(const simulate::ProofNode& node) {
    try {
        return branchesOf(node.children());
    } catch (const std::exception& error) {
        return branchesOf({{.kind = simulate::ProofKind::FailedCondition, .text = "?", .reason = error.what()}});
    }
}

void collectRules(const Branch& branch, std::set<RuleRef>& rules) {
    if (branch.node.rule) rules.insert(*branch.node.rule);
    for (const Branch& child : branch.children) {
        if (child.node.kind != simulate::ProofKind::Absent) collectRules(child, rules);
    }
}

QIcon iconOf(const simulate::ProofNode& node) {
    if (isFailure(node.kind)) return iconOf(Icon::Fails, &Colors::bad);
    if (node.kind == simulate::ProofKind::Absent) return iconOf(Icon::Absent, &Colors::bad);
    if (node.kind == simulate::ProofKind::Sent || node.kind == simulate::ProofKind::ClientInput)
        return iconOf(Icon::Message, &Colors::accent);
    if (node.kind == simulate::ProofKind::Kept || node.kind == simulate::ProofKind::CarriedOver)
        return iconOf(Icon::Kept, &Colors::good);
    return iconOf(Icon::Dot, &Colors::quiet);
}

}  // namespace

std::vector<Branch> growBranches(std::vector<simulate::ProofNode> roots) {
    std::vector<Branch> trees = branchesOf(std::move(roots));
    std::deque<Branch*> frontier;
    for (Branch& tree : trees) frontier.push_back(&tree);
    for (std::size_t grown = trees.size(); !frontier.empty() && grown < nodesGrownAhead; frontier.pop_front()) {
        Branch& branch = *frontier.front();
        branch.children = childrenOf(branch.node);
        branch.unfolded = true;
        branch.open = grown < rowsShownAtFirst;
        grown += branch.children.size();
        for (Branch& child : branch.children) {
            if (!leadsAside(branch.node, child.node)) frontier.push_back(&child);
        }
    }
    return trees;
}

void ProofModel::setTrees(std::vector<Branch> trees, TracePtr trace, Hues hues) {
    unfolding_.cancel();
    awaited_.clear();
    beginResetModel();
    top_.children = std::move(trees);
    trace_ = std::move(trace);
    hues_ = std::move(hues);
    adopt(top_);
    endResetModel();
}

void ProofModel::unfold(const QModelIndex& index) {
    auto* wanted = static_cast<Branch*>(index.internalPointer());
    if (wanted == nullptr || wanted->unfolded || std::ranges::count(awaited_, wanted) > 0) return;
    awaited_.push_back(wanted);
    std::vector<simulate::ProofNode> nodes;
    nodes.reserve(awaited_.size());
    for (const Branch* branch : awaited_) nodes.push_back(branch->node);
    unfolding_.start(
        [nodes] {
            std::vector<std::vector<Branch>> found;
            std::ranges::transform(nodes, std::back_inserter(found), childrenOf);
            return found;
        },
        [this](const std::vector<std::vector<Branch>>& found) {
            for (auto children = found.begin(); Branch * branch : std::exchange(awaited_, {}))
                graft(*branch, *children++);
        });
}

void ProofModel::adopt(Branch& branch) {
    for (Branch& child : branch.children) {
        child.parent = &branch;
        if (child.node.node && child.node.component) hues_.emplace(trace_->nameOf(*child.node.node), hues_.size());
        adopt(child);
    }
}

void ProofModel::graft(Branch& branch, std::vector<Branch> children) {
    branch.unfolded = true;
    if (children.empty()) return;
    beginInsertRows(indexOf(branch), 0, static_cast<int>(children.size()) - 1);
    branch.children = std::move(children);
    adopt(branch);
    endInsertRows();
}

const Branch& ProofModel::branchAt(const QModelIndex& index) const {
    return index.isValid() ? *static_cast<const Branch*>(index.constInternalPointer()) : top_;
}

std::set<RuleRef> ProofModel::rulesUnder(const QModelIndex& index) const {
    std::set<RuleRef> rules;
    collectRules(branchAt(index), rules);
    return rules;
}

QModelIndex ProofModel::indexOf(const Branch& branch) const {
    if (&branch == &top_) return {};
    return createIndex(static_cast<int>(&branch - branch.parent->children.data()), 0, &branch);
}

QModelIndex ProofModel::index(int row, int column, const QModelIndex& parent) const {
    return hasIndex(row, column, parent) ? createIndex(row, column, &branchAt(parent).children[row]) : QModelIndex();
}

QModelIndex ProofModel::parent(const QModelIndex& child) const {
    return child.isValid() ? indexOf(*branchAt(child).parent) : QModelIndex();
}

int ProofModel::rowCount(const QModelIndex& parent) const {
    return parent.column() > 0 ? 0 : static_cast<int>(branchAt(parent).children.size());
}

int ProofModel::columnCount(const QModelIndex& /*parent*/) const {
    return ColumnCount;
}

bool ProofModel::hasChildren(const QModelIndex& parent) const {
    const Branch& branch = branchAt(parent);
    return parent.column() <= 0 && (!branch.children.empty() || (!branch.unfolded && branch.node.unfold));
}

QVariant ProofModel::data(const QModelIndex& index, int role) const {
    if (!index.isValid()) return {};
    const simulate::ProofNode& node = branchAt(index).node;
    const bool fact = index.column() == FactColumn;
    switch (role) {
    case Qt::DisplayRole: return withoutBackticks(toQString(teaching::withShortValues(fact ? node.text : node.reason)));
    case Qt::ToolTipRole: return codeMarkup(toQString(node.text)) + "<br>" + markup(toQString(node.reason));
    case Qt::DecorationRole: return fact ? iconOf(node) : QVariant();
    case Qt::FontRole: return fact ? codeFont() : QVariant();
    case Qt::BackgroundRole:
        return node.node && node.component ? QBrush(nodeTint(hues_.at(trace_->nameOf(*node.node))).fill) : QVariant();
    default: return {};
    }
}

}  // namespace perdix::widgets
