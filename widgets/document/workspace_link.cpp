#include "widgets/document/workspace_link.h"

#include <QFileInfo>
#include <chrono>
#include <utility>

#include "core/language/overloaded.h"
#include "core/workspace/format.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/document_files.h"

namespace perdix::widgets {

WorkspaceLink::WorkspaceLink(Document& document, DocumentFiles& files) : document_(document), files_(files) {
    savePause_.setSingleShot(true);
    savePause_.setInterval(std::chrono::milliseconds(300));
    polling_.setInterval(std::chrono::seconds(1));
    connect(&savePause_, &QTimer::timeout, this, [this] { save(workspace::Versioning::WhenDue); });
    connect(&polling_, &QTimer::timeout, this, &WorkspaceLink::poll);
    // Typing without a pause must not put the save off.
    connect(&files, &DocumentFiles::changed, this, [this] {
        if (!savePause_.isActive()) savePause_.start();
    });
    connect(&document, &Document::aboutToReplaceText, this, [this] { save(workspace::Versioning::Now); });
    connect(&files, &DocumentFiles::aboutToLeave, this, [this] { save(workspace::Versioning::Now); });
    connect(&files, &DocumentFiles::opened, this, [this](std::optional<workspace::DocumentKey> key) {
        if (queue_) start(key);
    });
    connect(&files, &DocumentFiles::includedFileChanged, this, [this] {
        if (!key_) return;
        save(workspace::Versioning::Now);
        listRecords();
    });
    files.setLookup([this](const std::filesystem::path& file) { return lookUp(file); });
}

WorkspaceLink::~WorkspaceLink() {
    files_.setLookup({});
    flush();
}

Diagnostics WorkspaceLink::open(const QString& path) {
    flush();
    std::unique_ptr<WorkspaceQueue> queue;
    std::optional<workspace::StoredDocument> last;
    try {
        workspace::Database database = workspace::openWorkspace(toPath(path));
        if (const std::optional<workspace::DocumentId> id = workspace::lastDocument(database))
            last = workspace::loadDocument(database, *id);
        queue = std::make_unique<WorkspaceQueue>(std::move(database));
    } catch (const workspace::WorkspaceError& error) {
        return failure(toQString(error.what()));
    }
    key_.reset();
    queue_ = std::move(queue);
    path_ = QFileInfo(path).absoluteFilePath();
    connect(queue_.get(), &WorkspaceQueue::problemChanged, this, &WorkspaceLink::changed);
    polling_.start();
    if (last) files_.resume(last->state);
    start(last ? std::optional(last->key) : std::nullopt);
    emit changed();
    return {};
}

bool WorkspaceLink::flush() {
    save(workspace::Versioning::Now);
    return queue_ && queue_->finish();
}

std::vector<workspace::RecentDocument> WorkspaceLink::recentDocuments() {
    if (!queue_) return {};
    const auto others = [this](workspace::Database& database) {
        std::vector<workspace::RecentDocument> all = perdix::workspace::recentDocuments(database);
        std::erase_if(all, [this](const workspace::RecentDocument& one) { return *key_ && one.id == (*key_)->id; });
        return all;
    };
    return queue_->readNow(others).value.value_or(std::vector<workspace::RecentDocument>());
}

std::vector<workspace::StartedLesson> WorkspaceLink::startedLessons() {
    if (!queue_) return {};
    if (savePause_.isActive() && files_.lessonPlace()) save(workspace::Versioning::WhenDue);
    return queue_->readNow(workspace::startedLessons).value.value_or(std::vector<workspace::StartedLesson>());
}

Diagnostics WorkspaceLink::resume(workspace::DocumentId id) {
    const Outcome<workspace::StoredDocument> stored =
        queue_->readNow([id](workspace::Database& database) { return workspace::loadDocument(database, id); });
    if (!stored.value) return stored.diagnostics;
    save(workspace::Versioning::Now);
    key_.reset();
    files_.resume(stored.value->state);
    start(stored.value->key);
    return {};
}

std::optional<workspace::StoredDocument> WorkspaceLink::lookUp(const std::filesystem::path& file) {
    if (!queue_) return std::nullopt;
    const Outcome<std::optional<workspace::StoredDocument>> known =
        queue_->readNow([&file](workspace::Database& database) {
            const std::optional<workspace::DocumentId> id = workspace::findDocument(database, file);
            return id ? std::optional(workspace::loadDocument(database, *id)) : std::nullopt;
        });
    if (!known.value) emit failed(known.diagnostics);
    return known.value.value_or(std::nullopt);
}

void WorkspaceLink::start(std::optional<workspace::DocumentKey> key) {
    key_ = std::make_shared<std::optional<workspace::DocumentKey>>(key);
    run_.reset();
    saved_.reset();
    records_.clear();
    wantsLastRun_ = key.has_value();
    emit recordsChanged();
    save(workspace::Versioning::WhenDue);
}

void WorkspaceLink::save(workspace::Versioning versioning) {
    if (!key_) return;
    const workspace::DocumentState state = files_.state();
    const bool isKnown = saved_ == state;
    if (isKnown) {
        if (versioning == workspace::Versioning::Now) keepVersion();
        return;
    }
    saved_ = state;
    queue_->write([key = key_, state, versioning, source = presentSource()](workspace::Database& database) {
        *key = workspace::saveDocument(database, *key, state, versioning, language::filesIncludedBy(source));
    });
    listRecords();
}

SourcePtr WorkspaceLink::presentSource() const {
    return makeSource(toPath(document_.path()), document_.text().toStdString());
}

// Mostly the text is the newest version already. Nothing is written then, and the records stay as they are.
void WorkspaceLink::keepVersion() {
    const auto newest = std::ranges::find_if(
        records_, [](const workspace::Record& one) { return std::holds_alternative<workspace::SourceId>(one.id); });
    const std::optional<workspace::RecordId> listed =
        newest == records_.end() ? std::nullopt : std::optional(newest->id);
    queue_->write([this, key = key_, source = presentSource(), listed](workspace::Database& database) {
        const language::IncludedFiles included = language::filesIncludedBy(source);
        workspace::Transaction transaction(database, workspace::Transaction::Intent::Write);
        const workspace::RecordId version = workspace::versionWith(database, (*key)->id, source->text, included);
        transaction.commit();
        if (version == listed) return;
        QMetaObject::invokeMethod(this, [this, key] {
            if (key == key_) listRecords();
        });
    });
}

void WorkspaceLink::write(std::function<void(workspace::Database&, workspace::DocumentId)> work) {
    if (!key_) return;
    queue_->write([key = key_, work = std::move(work)](workspace::Database& database) { work(database, (*key)->id); });
    listRecords();
}

void WorkspaceLink::beginRun(const BenchmarkSettings& settings) {
    run_ = std::make_shared<std::optional<workspace::RunId>>();
    runSettings_ = settings;
    wantsLastRun_ = false;
}

void WorkspaceLink::keepRun(const workspace::Run& run) {
    if (!run.hasPoints()) return;
    // Another workspace was opened during the run.
    if (!run_) beginRun(runSettings_);
    write([id = run_, run, settings = runSettings_](workspace::Database& database, workspace::DocumentId document) {
        *id = workspace::saveRun(database, document, *id, run, settings);
    });
}

void WorkspaceLink::keepVerdict(const workspace::StoredVerdict& verdict) {
    write([verdict](workspace::Database& database, workspace::DocumentId document) {
        workspace::saveVerdict(database, document, verdict);
    });
}

void WorkspaceLink::keepSchedule(const workspace::StoredSchedule& schedule) {
    write([schedule](workspace::Database& database, workspace::DocumentId document) {
        workspace::saveSchedule(database, document, schedule);
    });
}

template <class Work, class Deliver>
void WorkspaceLink::read(Work work, Deliver deliver) {
    queue_->read(std::move(work), [this, key = key_, deliver = std::move(deliver)](const auto& outcome) {
        if (key != key_) return;
        if (outcome.value) {
            deliver(*outcome.value);
        } else {
            emit failed(outcome.diagnostics);
        }
    });
}

void WorkspaceLink::recall(const workspace::RecordId& id) {
    const auto fetch = [this](const auto& load, auto record, auto deliver) {
        read([load, record](workspace::Database& database) { return load(database, record); }, deliver);
    };
    const auto restore = [this](const std::string& text) {
        document_.replaceText(toQString(text), tr("restoring a version"));
    };
    const std::filesystem::path path = toPath(document_.path());
    const auto loadVersion = [path](workspace::Database& database, workspace::SourceId version) {
        return language::textIndependentOfChanges(makeSource(path, workspace::loadSource(database, version)),
                                                  workspace::loadIncluded(database, version));
    };
    const auto loadReplayable = [path](workspace::Database& database, workspace::ScheduleId record) {
        workspace::StoredSchedule schedule = workspace::loadSchedule(database, record);
        schedule.source = language::textIndependentOfChanges(makeSource(path, schedule.source), schedule.included);
        return schedule;
    };
    std::visit(language::Overloaded{
                   [&](workspace::SourceId source) { fetch(loadVersion, source, restore); },
                   [&](workspace::RunId run) {
                       fetch(workspace::loadRun, run, std::bind_front(&WorkspaceLink::runRecalled, this));
                   },
                   [&](workspace::VerdictId verdict) {
                       fetch(workspace::loadVerdict, verdict, std::bind_front(&WorkspaceLink::verdictRecalled, this));
                   },
                   [&](workspace::ScheduleId schedule) {
                       fetch(loadReplayable, schedule, std::bind_front(&WorkspaceLink::scheduleRecalled, this));
                   },
               },
               id);
}

// Nobody asked for this list, so a failure leaves the last one standing, without a word.
void WorkspaceLink::listRecords() {
    const auto list = [key = key_, source = presentSource()](workspace::Database& database) {
        if (!*key) return std::vector<workspace::Record>();
        return perdix::workspace::listRecords(database, (*key)->id, source->text, language::filesIncludedBy(source));
    };
    queue_->read(list, [this, key = key_](const Outcome<std::vector<workspace::Record>>& found) {
        if (key != key_ || !found.value) return;
        if (std::exchange(records_, *found.value) != *found.value) emit recordsChanged();
        const auto lastRun = std::ranges::find_if(
            records_, [](const workspace::Record& one) { return std::holds_alternative<workspace::RunId>(one.id); });
        if (std::exchange(wantsLastRun_, false) && lastRun != records_.end()) recall(lastRun->id);
    });
}

void WorkspaceLink::poll() {
    if (queue_->busy()) return;
    if (!problem().isEmpty()) {
        queue_->retry();
        listRecords();
    }
    queue_->read(workspace::writeStampOf, [this](const Outcome<workspace::WriteStamp>& stamp) {
        if (stamp.value && std::exchange(lastStamp_, *stamp.value) != *stamp.value) listRecords();
    });
}

}  // namespace perdix::widgets
