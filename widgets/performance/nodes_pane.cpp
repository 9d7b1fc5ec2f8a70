#include "widgets/performance/nodes_pane.h"

#include <QComboBox>
#include <QScrollArea>
#include <ranges>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/performance/node_bars.h"
#include "widgets/performance/run_summary.h"

namespace perdix::widgets {

NodesPane::NodesPane(const Runner& runner, const Document& document, Selection& selection)
    : load_(new QComboBox), bars_(new NodeBars(document, selection)) {
    load_->setAccessibleName(tr("Load"));
    load_->setToolTip(tr("The point that the bars, the heat on the graph, and the throughput over time are of"));
    load_->setPlaceholderText(tr("No run has ended"));
    load_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    stack(this, {makePaneHeader({}, {load_}), makeScrollArea(bars_)});
    connect(load_, &QComboBox::activated, this, &NodesPane::chooseLoad);
    connect(&runner, &Runner::loadsChanged, this, [this, &runner] { listLoads(runner.shown()); });
    listLoads({});
}

void NodesPane::listLoads(const RunRecords& records) {
    load_->clear();
    choices_.clear();
    for (const RunRecord* record : records) {
        for (const workspace::Entrant& entrant : record->entrants) {
            const std::vector<LoadPoint>& points = entrant.measurement.points;
            const QString series = nameIn(records, *record, toQString(entrant.name));
            for (std::size_t point = 0; const MeasuredLoad& load : record->loads) {
                if (load.program->name != toQString(entrant.name)) continue;
                choices_.push_back({load, {series, point}, &points[point] == entrant.measurement.peak()});
                load_->addItem(nameIn(records, *record, load.title()));
                if (choices_.back().best || load_->count() == 1) load_->setCurrentIndex(load_->count() - 1);
                ++point;
            }
        }
    }
    load_->setEnabled(load_->count() > 0);
    chooseLoad();
}

void NodesPane::chooseLoad() {
    std::vector<MeasuredLoad> loads;
    if (load_->count() > 0) loads.push_back(choices_[load_->currentIndex()].load);
    for (const Choice& choice : std::views::reverse(choices_)) {
        const auto isOfSameProgram = [&](const MeasuredLoad& one) {
            return one.program->printed == choice.load.program->printed;
        };
        if (choice.best && std::ranges::none_of(loads, isOfSameProgram)) loads.push_back(choice.load);
    }
    bars_->setLoad(loads.empty() ? std::nullopt : std::optional(loads.front()));
    emit loadsChosen(loads);
}

std::optional<LoadPosition> NodesPane::chosen() const {
    return load_->count() > 0 ? std::optional(choices_[load_->currentIndex()].position) : std::nullopt;
}

QString NodesPane::summary() const {
    return bars_->summary();
}

}  // namespace perdix::widgets
