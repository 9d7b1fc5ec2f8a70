#include "app/layout/wiring.h"

#include <algorithm>
#include <limits>
#include <ranges>

#include "app/layout/tracks.h"

namespace perdix::layout {
namespace {

constexpr double trackPitch = 6;
/// Between a layer and the nearest track: room for an arrowhead, for one with a sign or for a loop, and where links
/// only start or end.
constexpr double arrowLead = 11;
constexpr double longLead = 21;
constexpr double rimLead = 4;
constexpr double beforeLabels = 8;
constexpr double loopDepth = 14;

/// Where a link meets a box, and the level from which it comes.
struct Meeting {
    int* level = nullptr;
    int farLevel = 0;
    /// It orders links from the same level, alike at both their ends.
    int link = 0;
};

/// Gives the links on one side of a box levels from `top` to `bottom`, in an order in which they do not cross. A link
/// keeps its level if it can, and else goes near the middle.
void spread(std::vector<Meeting> meetings, int top, int bottom) {
    std::ranges::sort(meetings, {}, [](const Meeting& one) { return std::pair(one.farLevel, one.link); });
    for (const Meeting& one : meetings)
        *one.level = one.farLevel < top || one.farLevel > bottom ? top + (bottom - top) / 2 : one.farLevel;
    for (int limit = bottom + 1; const Meeting& one : std::views::reverse(meetings)) {
        if (one.farLevel < top) *one.level = std::min(*one.level, limit - 1);
        limit = *one.level;
    }
    for (int limit = top - 1; const Meeting& one : meetings) limit = *one.level = std::max(*one.level, limit + 1);
    for (int limit = bottom + 1; const Meeting& one : std::views::reverse(meetings))
        limit = *one.level = std::min(*one.level, limit - 1);
}

class Wiring {
public:
    Wiring(const Layers& layers, Flow flow) : layers_(layers), flow_(flow), hops_(layers.count - 1) {
        for (const Strand& strand : layers.strands) {
            std::vector<int>& levels = levels_.emplace_back();
            for (const int cell : strand.cells) levels.push_back(layers.cells[cell].level);
        }
        // Each side adapts to the other, so that a link between two boxes runs straight if they overlap at all.
        for (const bool right : {true, false, true, false}) meetBoxes(right);
        for (std::size_t strand = 0; strand < levels_.size(); ++strand) {
            const std::vector<int>& levels = levels_[strand];
            for (std::size_t index = 1; index < levels.size(); ++index)
                hops_[firstLayerOf(strand) + index - 1].push_back({levels[index - 1], levels[index]});
        }
        placeLayers();
    }

    Interior draw() const {
        Interior contents{flow_ == Flow::Downwards ? size_.transposed() : size_};
        for (const Cell& cell : layers_.cells) {
            if (cell.box) contents.boxes[*cell.box] = boundsOf(cell);
            for (int level = cell.level + cell.reach(); const int loop : cell.loops) {
                const double side = sideOf(cell, 1);
                contents.links[loop] = rounded({at(side, level), at(side + loopDepth, level),
                                                at(side + loopDepth, level - 1), at(side, level - 1)});
                level -= 2;
            }
        }
        std::vector<std::size_t> nextHop(hops_.size());
        for (std::size_t index = 0; const Strand& strand : layers_.strands) {
            Corners line = lineOf(index++, nextHop);
            switch (strand.kind) {
            case Strand::Kind::Backward: std::ranges::reverse(line); [[fallthrough]];
            case Strand::Kind::Forward: contents.links[strand.link] = rounded(line); break;
            case Strand::Kind::Exit: contents.exits[strand.link] = {line, line.last()}; break;
            case Strand::Kind::Entry:
                contents.entries[strand.link] = {line, line.first()};
                contents.labels[strand.link] = boundsOf(layers_.cells[strand.cells.front()]);
            }
        }
        return contents;
    }

private:
    int firstLayerOf(std::size_t strand) const { return layers_.cells[layers_.strands[strand].cells.front()].layer; }

    void meetBoxes(bool right) {
        std::map<int, std::vector<Meeting>> meetings;
        for (std::size_t index = 0; const Strand& strand : layers_.strands) {
            std::vector<int>& levels = levels_[index++];
            const std::size_t end = right ? 0 : levels.size() - 1;
            meetings[strand.cells[end]].push_back({&levels[end], levels[right ? 1 : end - 1], strand.link});
        }
        for (const auto& [index, side] : meetings) {
            const Cell& cell = layers_.cells[index];
            const int forLoops = right ? 2 * static_cast<int>(cell.loops.size()) : 0;
            spread(side, cell.level - cell.reach(), cell.level + cell.reach() - forLoops);
        }
    }

    /// For each layer, the room to keep free of tracks on its left, or on its right.
    std::vector<double> leadsOn(bool right) const {
        std::vector<double> leads(layers_.count, arrowLead);
        leads.front() = leads.back() = rimLead;
        for (const Cell& cell : layers_.cells) {
            if (right && !cell.loops.empty()) leads[cell.layer] = longLead;
        }
        for (const Strand& strand : layers_.strands) {
            if (strand.hasSign && right == (strand.kind == Strand::Kind::Backward))
                leads[layers_.cells[right ? strand.cells.front() : strand.cells.back()].layer] = longLead;
        }
        return leads;
    }

    void placeLayers() {
        std::vector<double> widths(layers_.count);
        double bottom = std::numeric_limits<double>::lowest();
        for (const Cell& cell : layers_.cells) {
            widths[cell.layer] = std::max(widths[cell.layer], cell.size.width());
            const double half = std::max(cell.size.height(), levelPitch) / 2;
            top_ = std::min(top_, cell.level * levelPitch - half);
            bottom = std::max(bottom, cell.level * levelPitch + half);
        }
        const std::vector<double> before = leadsOn(false);
        const std::vector<double> after = leadsOn(true);
        double x = widths.front() > 0 ? beforeLabels : 0;
        for (int layer = 0; layer < layers_.count; ++layer) {
            centres_.push_back(x + widths[layer] / 2);
            x += widths[layer];
            if (layer + 1 == layers_.count) break;
            firstTracks_.push_back(x + after[layer]);
            if (hops_[layer].empty() && after[layer] < longLead) continue;
            const int tracks = assignTracks(hops_[layer]);
            x += after[layer] +
                 (tracks > 0 ? trackPitch * (tracks - 1) + before[layer + 1] : std::min(arrowLead, before[layer + 1]));
        }
        size_ = {x, bottom - top_};
    }

    QPointF at(double x, double level) const {
        const QPointF point(x, level * levelPitch - top_);
        return flow_ == Flow::Downwards ? point.transposed() : point;
    }

    /// `direction` is -1 for its left side, and 1 for its right.
    double sideOf(const Cell& cell, int direction) const {
        return centres_[cell.layer] + direction * cell.size.width() / 2;
    }

    QRectF boundsOf(const Cell& cell) const {
        QRectF bounds(QPointF(), flow_ == Flow::Downwards ? cell.size.transposed() : cell.size);
        bounds.moveCenter(at(centres_[cell.layer], cell.level));
        return bounds;
    }

    /// `nextHop` counts, for each gap, the hops of the strands before this one.
    Corners lineOf(std::size_t index, std::vector<std::size_t>& nextHop) const {
        const Strand& strand = layers_.strands[index];
        const Cell& first = layers_.cells[strand.cells.front()];
        const Cell& last = layers_.cells[strand.cells.back()];
        Corners line{at(first.box ? sideOf(first, 1) : 0, levels_[index].front())};
        for (int gap = first.layer; gap < last.layer; ++gap) {
            const Hop& hop = hops_[gap][nextHop[gap]++];
            const auto turn = [&](int track, double from, double to) {
                const double x = firstTracks_[gap] + trackPitch * track;
                line << at(x, from) << at(x, to);
            };
            if (hop.track) turn(*hop.track, hop.from, hop.secondTrack ? hop.doglegLevel() : hop.to);
            if (hop.secondTrack) turn(*hop.secondTrack, hop.doglegLevel(), hop.to);
        }
        return line << at(sideOf(last, -1), levels_[index].back());
    }

    const Layers& layers_;
    Flow flow_;
    /// For each strand, its level at each of its cells.
    std::vector<std::vector<int>> levels_;
    /// These two are for each gap, which has the number of the layer before it.
    std::vector<std::vector<Hop>> hops_;
    std::vector<double> firstTracks_;
    std::vector<double> centres_;
    double top_ = std::numeric_limits<double>::max();
    QSizeF size_;
};

}  // namespace

Interior wire(const Layers& layers, Flow flow) {
    return Wiring(layers, flow).draw();
}

}  // namespace perdix::layout
