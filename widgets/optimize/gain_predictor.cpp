#include "widgets/optimize/gain_predictor.h"

#include "widgets/document/document.h"
#include "widgets/optimize/profile_work.h"

namespace perdix::widgets {

GainPredictor::GainPredictor(Document& document, QObject* parent) : QObject(parent), document_(document) {
    pause_.setSingleShot(true);
    pause_.setInterval(std::chrono::milliseconds(300));
    connect(&pause_, &QTimer::timeout, this, &GainPredictor::profile);
    connect(&document, &Document::evaluated, this, &GainPredictor::reconsider);
    for (const auto signal : {&Document::wasReset, &Document::textChanged}) {
        connect(&document, signal, this, [this] {
            job_.cancel();
            tried_.reset();
        });
    }
}

void GainPredictor::setEnabled(bool enabled) {
    if (std::exchange(enabled_, enabled) == enabled) return;
    if (job_.running()) tried_.reset();
    job_.cancel();
    reconsider();
}

void GainPredictor::setLaunch(const LaunchSettings& launch) {
    if (std::exchange(launch_, launch).writeLogs == launch.writeLogs) return;
    job_.cancel();
    tried_.reset();
    document_.setCostModel(nullptr);
    reconsider();
}

void GainPredictor::reconsider() {
    if (enabled_) pause_.start();
}

void GainPredictor::profile() {
    if (!enabled_ || !document_.current() || document_.ranking()) return;
    const DocumentSnapshot& snapshot = *document_.snapshot();
    const ProgramPtr original = snapshot.original.expanded();
    const std::pair texts(snapshot.source->text, snapshot.included);
    if (!original->syntax.workload || std::exchange(tried_, texts) == texts) return;
    job_.start(profileWork(original, launch_), [this](const Outcome<optimize::CostModel>& model) {
        if (model.value) document_.setCostModel(std::make_shared<const optimize::CostModel>(*model.value));
    });
}

}  // namespace perdix::widgets
