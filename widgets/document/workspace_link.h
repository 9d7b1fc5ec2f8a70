#pragma once

#include <QTimer>
#include <memory>

#include "core/workspace/records.h"
#include "widgets/document/workspace_queue.h"

namespace perdix {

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
    std::vector<RecentDocument> recentDocuments();
    [[nodiscard]] Diagnostics resume(DocumentId id);

    /// Each call of `keepRun` replaces what the last one saved, until the next run begins.
    void beginRun(const BenchmarkSettings& settings);
    void keepRun(const Run& run);
    void keepVerdict(const StoredVerdict& verdict);
    void keepSchedule(const StoredSchedule& schedule);

    /// Of the present document, newest first.
    const std::vector<Record>& records() const { return records_; }
    /// A source replaces the text, which can be undone. The others come as signals.
    void recall(const RecordId& id);

signals:
    /// The path or the problem changed.
    void changed();
    void recordsChanged();
    void runRecalled(const perdix::Run& run);
    void verdictRecalled(const perdix::StoredVerdict& verdict);
    void scheduleRecalled(const perdix::StoredSchedule& schedule);
    void failed(const perdix::Diagnostics& reasons);

private:
    /// Which rows a document or a run has is known only once they are written, and only to the queue's thread.
    template <class Key>
    using Slot = std::shared_ptr<std::optional<Key>>;

    std::optional<StoredDocument> lookUp(const std::filesystem::path& file);
    void start(std::optional<DocumentKey> key);
    void save(Versioning versioning);
    void keepVersion(const std::string& text);
    void write(std::function<void(Database&, DocumentId)> work);
    /// Delivers only if the document is still the same.
    template <class Work, class Deliver>
    void read(Work work, Deliver deliver);
    void listRecords();
    void poll();

    Document& document_;
    DocumentFiles& files_;
    QString path_;
    Slot<DocumentKey> key_;
    Slot<RunId> run_;
    BenchmarkSettings runSettings_;
    std::optional<DocumentState> saved_;
    std::vector<Record> records_;
    /// The latest run is to be shown, once the records are here.
    bool wantsLastRun_ = false;
    std::int64_t foreignWrites_ = 0;
    QTimer savePause_;
    QTimer polling_;
    std::unique_ptr<WorkspaceQueue> queue_;
};

}  // namespace perdix
