#pragma once

#include <QObject>
#include <future>
#include <map>

#include "core/teaching/lesson/task_state.h"
#include "core/workspace/results.h"
#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {

class Document;
class Playback;
class Selection;

/// Gathers what the student has done in the window, and judges it against one task, in the background.
class TaskWatch : public QObject {
    Q_OBJECT

public:
    struct Subject {
        std::shared_ptr<const teaching::Lesson> lesson;
        /// The program that the lesson starts with. The first job that needs it loads it.
        std::shared_future<Outcome<ProgramPtr>> start;
        std::size_t task = 0;
        teaching::Checkpoint atStart;
    };

    TaskWatch(const Document& document, const Selection& selection, const Playback& playback);

    void watch(std::optional<Subject> subject);
    /// Of the work as it last was. It is empty until the first judgement of a subject.
    const teaching::TaskState& state() const { return state_; }

    void noteVerdict(const SnapshotPtr& snapshot, const teaching::Checked& checked);
    void noteRun(const workspace::Run& run);
    void noteExplained(const QString& pattern);
    void noteOpenPanes(const Names& panes);

signals:
    /// `state` is now of the document as it is.
    void judged();

private:
    std::optional<teaching::StudentWork> presentWork() const;
    void judge();
    void simulateSpeedup();

    const Document& document_;
    const Selection& selection_;
    const Playback& playback_;
    std::optional<Subject> subject_;
    teaching::TaskState state_;

    SnapshotPtr verified_;
    teaching::Checked checked_;
    std::vector<workspace::Entrant> measured_;
    QString explained_;
    Names openPanes_;
    bool wasAtEndOfTrace_ = false;

    /// By the text of the rewritten program.
    std::map<QString, Outcome<double>> speedups_;
    std::optional<double> peakAtStart_;
    /// The program that `simulating_` is about.
    QString simulated_;
    LatestJob judging_;
    LatestJob simulating_;
};

}  // namespace perdix::widgets
