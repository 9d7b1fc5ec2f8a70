#pragma once

#include <QObject>
#include <cstdint>
#include <memory>

#include "core/measure/settings.h"
#include "core/optimize/search.h"
#include "widgets/common/latest_job.h"

namespace perdix::widgets {

class Document;

struct Plans {
    /// The text that was profiled.
    std::string source;
    std::shared_ptr<const optimize::CostModel> model;
    optimize::MachineBudget budget;
    optimize::Optimization found;
};

/// Profiles the document's source and searches for recipes, in the background.
class Planner : public QObject {
    Q_OBJECT

public:
    enum class Phase : std::uint8_t { Idle, Profiling, Searching };

    explicit Planner(Document& document);

    void start(const LaunchSettings& launch);
    /// Searches again, if the source as it is has been profiled.
    void setBudget(const optimize::MachineBudget& budget);
    void cancel();

    Phase phase() const { return phase_; }
    /// Null until a search has ended.
    const Plans* plans() const { return plans_.get(); }
    /// Whether those are of the source as it is now.
    bool plansAreCurrent() const;
    /// Why the last try gave no plans, and the warnings of the profiled run.
    const Diagnostics& diagnostics() const { return diagnostics_; }

signals:
    void changed();

private:
    void search(const SourcePtr& source, const std::shared_ptr<const optimize::CostModel>& model);
    void enter(Phase phase, Diagnostics diagnostics);

    Document& document_;
    optimize::MachineBudget budget_;
    Phase phase_ = Phase::Idle;
    bool wasAsked_ = false;
    std::shared_ptr<const Plans> plans_;
    Diagnostics diagnostics_;
    Diagnostics warningsOfProfile_;
    LatestJob job_;
};

}  // namespace perdix::widgets
