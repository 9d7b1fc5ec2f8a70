#pragma once

#include <QTimer>
#include <memory>

#include "core/workspace/records.h"
#include "widgets/document/workspace_queue.h"

namespace perdix::widgets {

class Document;
class DocumentFiles;

/// Saves the document and what is found out about it in a workspace, as it happens, and brings them back. Until a
/// workspace is open it does nothing.
class WorkspaceLink : public QObject {
    Q_OBJECT

public:
    WorkspaceLink(Document& document, DocumentFiles& files);
    ~WorkspaceLink() override;

    /// Goes back to the document that was last worked on there. A workspace without one takes the present document.
    [[nodiscard]] Diagnostics open(const QString& path);
    /// Empty if none is open.
    const QString& path() const { return path_; }
    /// Why work is not being saved; empty if it is, or if no workspace is open.
    QString problem() const { return queue_ ? queue_->problem() : QString(); }
    /// Saves at once. Returns whether the workspace now has everything.
    bool flush();

    /// Other than the present one.
    std::vector<workspace::RecentDocument> recentDocuments();
    /// Also that of the present document.
    std::vector<workspace::StartedLesson> startedLessons();
    [[nodiscard]] Diagnostics resume(workspace::DocumentId id);

    /// Each call of `keepRun` replaces what the last one saved, until the next run begins.
    void beginRun(const BenchmarkSettings& settings);
    void keepRun(const workspace::Run& run);
    void keepVerdict(const workspace::StoredVerdict& verdict);
    void keepSchedule(const workspace::StoredSchedule& schedule);

    /// Of the present document, newest first.
    const std::vector<workspace::Record>& records() const { return records_; }
    /// A source replaces the text, which can be undone. The others come as signals. If a file that it included has
    /// changed since, the text of a source or a schedule is the whole program of that time.
    void recall(const workspace::RecordId& id);

signals:
    /// The path or the problem changed.
    void changed();
    void recordsChanged();
    void runRecalled(const perdix::workspace::Run& run);
    void verdictRecalled(const perdix::workspace::StoredVerdict& verdict);
    void scheduleRecalled(const perdix::workspace::StoredSchedule& schedule);
    void failed(const perdix::Diagnostics& reasons);

private:
    /// Which rows a document or a run has is known only once they are written, and only to the queue's thread.
    template <class Key>
    using Slot = std::shared_ptr<std::optional<Key>>;

    std::optional<workspace::StoredDocument> lookUp(const std::filesystem::path& file);
    void start(std::optional<workspace::DocumentKey> key);
    void save(workspace::Versioning versioning);
    SourcePtr presentSource() const;
    void keepVersion();
    void write(std::function<void(workspace::Database&, workspace::DocumentId)> work);
    /// Delivers only if the document is still the same.
    template <class Work, class Deliver>
    void read(Work work, Deliver deliver);
    void listRecords();
    void poll();

    Document& document_;
    DocumentFiles& files_;
    QString path_;
    Slot<workspace::DocumentKey> key_;
    Slot<workspace::RunId> run_;
    BenchmarkSettings runSettings_;
    std::optional<workspace::DocumentState> saved_;
    std::vector<workspace::Record> records_;
    /// The latest run is to be shown, once the records are here.
    bool wantsLastRun_ = false;
    workspace::WriteStamp lastStamp_;
    QTimer savePause_;
    QTimer polling_;
    std::unique_ptr<WorkspaceQueue> queue_;
};

}  // namespace perdix::widgets
