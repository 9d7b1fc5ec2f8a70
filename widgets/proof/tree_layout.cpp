#include "widgets/proof/tree_layout.h"

#include <QFontMetricsF>
#include <QObject>
#include <algorithm>
#include <map>
#include <set>

#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

using teaching::AlignedTree;
using teaching::ShownFact;

constexpr double treeMargin = 4;
constexpr QMarginsF factPadding(5, 3, 5, 3);
constexpr QMarginsF hopPadding(6, 1, 6, 1);
constexpr double hopGap = 6;
constexpr double siblingGap = 7;
constexpr double levelGap = 22;
constexpr double panelGap = 18;
constexpr double stubHeight = 14;
constexpr double signWidth = 22;
/// In characters. Trees stand side by side only if each leaf still gets the first, and no fact gets more than the
/// other.
constexpr int comfortableFact = 19;
constexpr int widestFact = 48;

/// Sets the texts as lines of at most that width, from the origin, and returns the size that they take.
QSizeF flow(std::vector<TreeText>& texts, double width) {
    QPointF next;
    QSizeF size(0, 0);
    TreeInk last = TreeInk::Site;
    for (TreeText& text : texts) {
        const QFontMetricsF metrics(fontOf(text.ink));
        const double visible = metrics.horizontalAdvance(text.text.trimmed());
        const bool startsFact = text.ink == TreeInk::Fact && last != TreeInk::Fact && last != TreeInk::Key;
        if (next.x() > 0 && (startsFact || next.x() + visible > width)) next = {0, size.height()};
        text.bounds = {next, QSizeF(visible, metrics.height())};
        size = size.expandedTo({text.bounds.right(), text.bounds.bottom()});
        next.rx() += metrics.horizontalAdvance(text.text);
        last = text.ink;
    }
    return size;
}

void shift(std::vector<TreeText>& texts, QPointF offset) {
    for (TreeText& text : texts) text.bounds.translate(offset);
}

void addWords(std::vector<TreeText>& texts, const QString& sentence, TreeInk ink) {
    for (const QString& word : sentence.split(' ', Qt::SkipEmptyParts)) texts.push_back({word + ' ', ink});
}

/// With the middle of its top edge at the origin.
TreeBox boxOf(const ShownFact& fact, double width) {
    TreeBox box{fact};
    if (!fact.site.name.empty()) box.texts.push_back({toQString(fact.site.name) + ' ', TreeInk::Site});
    if (!fact.note.empty()) box.texts.push_back({toQString(fact.note), TreeInk::Note});
    for (const teaching::Word& word : fact.words)
        box.texts.push_back({toQString(word.text), word.isKey ? TreeInk::Key : TreeInk::Fact});
    const auto frame = [width](std::vector<TreeText>& texts, QMarginsF padding, double top) {
        const QSizeF size = flow(texts, width - padding.left() - padding.right()).grownBy(padding);
        const QRectF bounds({-size.width() / 2, top}, size);
        shift(texts, bounds.topLeft() + QPointF(padding.left(), padding.top()));
        return bounds;
    };
    box.bounds = frame(box.texts, factPadding, 0);
    box.foot = {0, box.bounds.bottom()};
    if (!fact.hop) return box;
    addWords(box.hopTexts, toQString(describe(fact.hop->kind)), TreeInk::Note);
    if (!fact.hop->station.empty()) box.hopTexts.push_back({toQString(fact.hop->station), TreeInk::Code});
    box.hop = frame(box.hopTexts, hopPadding, box.bounds.bottom() + hopGap);
    box.foot.setY(box.hop.bottom());
    return box;
}

std::size_t leavesOf(const AlignedTree& tree) {
    std::size_t leaves = 0;
    for (const AlignedTree& premise : tree.premises) leaves += leavesOf(premise);
    return std::max<std::size_t>(leaves, 1);
}

double widthOfCharacters(int count) {
    return QFontMetricsF(fontOf(TreeInk::Fact)).horizontalAdvance('0') * count;
}

/// The room of one fact, which is the same in both trees, and of all below it.
struct Slot {
    Slot(const AlignedTree& tree, double leafWidth, bool compares) : moved(tree.moved()) {
        const double most =
            std::min(widthOfCharacters(widestFact), leafWidth * static_cast<double>(leavesOf(tree)) - siblingGap);
        if (tree.before) before = boxOf(*tree.before, most);
        if (tree.after) after = boxOf(*tree.after, most);
        if (after) after->added = compares && !before && tree.after->isJoin;
        for (const std::optional<TreeBox>& box : {before, after}) {
            if (!box) continue;
            width = std::max({width, box->bounds.width(), box->hop.width()});
            ownHeight = std::max(ownHeight, box->foot.y());
            height = std::max(height, ownHeight + (box->fact.continues ? stubHeight : 0));
        }
        for (const AlignedTree& premise : tree.premises) {
            const Slot& slot = premises.emplace_back(premise, leafWidth, compares);
            premisesWidth += slot.width + (premises.size() > 1 ? siblingGap : 0);
            height = std::max(height, ownHeight + levelGap + slot.height);
        }
        width = std::max(width, premisesWidth);
    }

    std::optional<TreeBox> before;
    std::optional<TreeBox> after;
    bool moved = false;
    std::vector<Slot> premises;
    double ownHeight = 0;
    double premisesWidth = 0;
    double width = 0;
    double height = 0;
};

void addHues(const AlignedTree& tree, bool onlyMoved, Hues& hues) {
    for (const std::optional<ShownFact>& fact : {tree.before, tree.after}) {
        if (fact && fact->site.component && (tree.moved() || !onlyMoved))
            hues.try_emplace(fact->site.name, hues.size());
    }
    for (const AlignedTree& premise : tree.premises) addHues(premise, onlyMoved, hues);
}

class TreePlacer {
public:
    TreePlacer(TreeLayout& layout, Hues hues) : layout_(layout), hues_(std::move(hues)) {}

    /// Returns the bottom.
    double placePanel(const Slot& root, const QString& title, const std::string& key, bool isAfter, QRectF room) {
        std::vector<TreeText> heading;
        if (!title.isEmpty()) heading.push_back({title + "  ", TreeInk::Title});
        if (!key.empty()) heading.push_back({QObject::tr("key "), TreeInk::Note});
        addWords(heading, toQString(key), TreeInk::Code);
        double top = room.top();
        if (!heading.empty()) {
            top += flow(heading, room.width()).height() + 1;
            for (TreeText& text : heading) text.bounds.translate(0, text.ink == TreeInk::Title ? 0 : 1);
            shift(heading, room.topLeft());
            layout_.texts.insert(layout_.texts.end(), heading.begin(), heading.end());
            layout_.rules.emplace_back(room.left(), top, room.right(), top);
            top += stubHeight - 2;
        }
        place(root, isAfter, {room.center().x(), top}, std::nullopt);
        return top + root.height;
    }

    /// Returns the bottom.
    double placeLegend(double top, double width) {
        const std::map<TreeSign, QString> meanings{{TreeSign::Hue, QObject::tr("one colour for each node")},
                                                   {TreeSign::Local, QObject::tr("follows on one node")},
                                                   {TreeSign::Travelled, QObject::tr("sent over the network")},
                                                   {TreeSign::Hop, QObject::tr("generated rules")},
                                                   {TreeSign::Moved, QObject::tr("moved by the step")},
                                                   {TreeSign::Key, QObject::tr("gives the key")},
                                                   {TreeSign::Continues, QObject::tr("the proof goes on")}};
        const QFontMetricsF metrics(fontOf(TreeInk::Note));
        QPointF next(treeMargin, top);
        for (const TreeSign sign : signs_) {
            const QSizeF size(metrics.horizontalAdvance(meanings.at(sign)), metrics.height());
            if (next.x() > treeMargin && next.x() + signWidth + 4 + size.width() > width)
                next = {treeMargin, next.y() + size.height() + 2};
            layout_.legend.push_back({sign, {next, QSizeF(signWidth, size.height())}});
            layout_.texts.push_back({meanings.at(sign), TreeInk::Note, {next + QPointF(signWidth + 4, 0), size}});
            next.setX(layout_.texts.back().bounds.right() + stubHeight);
        }
        return next.y() + metrics.height();
    }

private:
    /// `above` is the index of the box that the fact is a premise of.
    void place(const Slot& slot, bool isAfter, QPointF top, std::optional<std::size_t> above) {
        if (const std::optional<TreeBox>& own = isAfter ? slot.after : slot.before) {
            add(*own, isAfter, isAfter && slot.moved, top);
            if (above) link(layout_.boxes[*above], layout_.boxes.back());
            above = layout_.boxes.size() - 1;
        }
        double left = top.x() - slot.premisesWidth / 2;
        for (const Slot& premise : slot.premises) {
            place(premise, isAfter, {left + premise.width / 2, top.y() + slot.ownHeight + levelGap}, above);
            left += premise.width + siblingGap;
        }
    }

    void link(const TreeBox& conclusion, TreeBox& premise) {
        const ShownFact& fact = conclusion.fact;
        const std::string& site = premise.fact.site.name;
        // In a schematic tree, and in that of a missing fact, a premise may be a rule of another node.
        const bool isElsewhere = !fact.hop && !site.empty() && !fact.site.name.empty() && site != fact.site.name;
        const QPointF top(premise.bounds.center().x(), premise.bounds.top());
        layout_.links.push_back({{conclusion.foot, top}, fact.travelled || isElsewhere});
        premise.reachedFromRight = conclusion.foot.x() > top.x() + 1;
        if (layout_.links.back().travelled) {
            signs_.insert(TreeSign::Travelled);
        } else if (fact.standing != teaching::Standing::Fails) {
            signs_.insert(TreeSign::Local);
        }
    }

    void add(TreeBox box, bool isAfter, bool moved, QPointF top) {
        box.isAfter = isAfter;
        box.moved = moved;
        box.bounds.translate(top);
        box.hop.translate(top);
        box.foot += top;
        shift(box.texts, top);
        shift(box.hopTexts, top);
        const ShownFact& fact = box.fact;
        if (fact.site.component && fact.standing != teaching::Standing::Fails) box.hue = hues_.at(fact.site.name);
        for (const auto& [sign, shows] : {std::pair{TreeSign::Hue, box.hue.has_value()},
                                          {TreeSign::Hop, fact.hop.has_value()},
                                          {TreeSign::Moved, moved},
                                          {TreeSign::Key, std::ranges::any_of(fact.words, &teaching::Word::isKey)},
                                          {TreeSign::Continues, fact.continues}}) {
            if (shows) signs_.insert(sign);
        }
        layout_.boxes.push_back(std::move(box));
    }

    TreeLayout& layout_;
    Hues hues_;
    std::set<TreeSign> signs_;
};

}  // namespace

QFont fontOf(TreeInk ink) {
    const bool isCode = ink != TreeInk::Note && ink != TreeInk::Title;
    QFont font = codeFont();
    if (!isCode) font = QFont();
    const bool isSmall = ink == TreeInk::Site || ink == TreeInk::Note || ink == TreeInk::Code;
    font.setPointSizeF(font.pointSizeF() * (ink == TreeInk::Title ? 1 : isSmall ? 0.86 : 0.93));
    font.setBold(ink == TreeInk::Title || ink == TreeInk::Site || ink == TreeInk::Key);
    // Hinted text changes its width as it is scaled, and would outgrow its box.
    font.setHintingPreference(QFont::PreferNoHinting);
    return font;
}

Hues huesOf(const teaching::Figure& figure) {
    Hues hues;
    for (const bool onlyMoved : {true, false}) {
        for (const teaching::Figure::Tree& tree : figure.trees) addHues(tree.root, onlyMoved, hues);
    }
    return hues;
}

TreeLayout::TreeLayout(const teaching::Figure& figure, double width) {
    if (figure.trees.empty()) return;
    std::size_t leaves = 1;
    for (const teaching::Figure::Tree& tree : figure.trees) leaves = std::max(leaves, leavesOf(tree.root));
    const std::size_t trees = figure.trees.size();
    const std::size_t panels = trees * (figure.compares ? 2 : 1);
    const auto roomOfPanel = [&](std::size_t columns) {
        return (width - 2 * treeMargin + panelGap) / static_cast<double>(columns) - panelGap;
    };
    const auto fits = [&](std::size_t columns) {
        return roomOfPanel(columns) >= widthOfCharacters(comfortableFact) * static_cast<double>(leaves);
    };
    const std::size_t columns = fits(panels) ? panels : fits(trees) ? trees : 1;

    std::vector<Slot> roots;
    double panelWidth = roomOfPanel(columns);
    for (const teaching::Figure::Tree& tree : figure.trees) {
        const double leafWidth = (roomOfPanel(columns) + siblingGap) / static_cast<double>(leavesOf(tree.root));
        panelWidth = std::max(panelWidth, roots.emplace_back(tree.root, leafWidth, figure.compares).width);
    }
    TreePlacer placer(*this, huesOf(figure));
    double top = treeMargin;
    double bottom = top;
    for (std::size_t panel = 0; panel < panels; ++panel) {
        const auto column = static_cast<double>(panel % columns);
        if (panel > 0 && column == 0) top = bottom + siblingGap;
        // In one column, each tree is followed by what becomes of it.
        const bool alternates = figure.compares && columns == 1;
        const bool isAfter = !figure.compares || (alternates ? panel % 2 == 1 : panel >= trees);
        const std::size_t tree = alternates ? panel / 2 : panel % trees;
        const QString title = !figure.compares ? QString() : isAfter ? QObject::tr("After") : QObject::tr("Before");
        const QRectF room(treeMargin + column * (panelWidth + panelGap), top, panelWidth, 1);
        bottom = std::max(bottom, placer.placePanel(roots[tree], title, figure.trees[tree].key, isAfter, room));
    }
    size.setWidth(static_cast<double>(columns) * (panelWidth + panelGap) - panelGap + 2 * treeMargin);
    size.setHeight(placer.placeLegend(bottom + siblingGap, size.width()) + treeMargin);
}

const TreeBox* TreeLayout::boxAt(QPointF point) const {
    const auto found = std::ranges::find_if(boxes, [&](const TreeBox& box) { return box.bounds.contains(point); });
    return found == boxes.end() ? nullptr : &*found;
}

}  // namespace perdix::widgets
