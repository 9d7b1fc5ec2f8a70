#include "widgets/document/disk_watch.h"

#include <QFileInfo>
#include <chrono>
#include <utility>

#include "core/language/files.h"
#include "widgets/common/text.h"

namespace perdix::widgets {

std::optional<QString> textOnDisk(const QString& path) {
    // Reading a pipe would take its text away, or wait for ever.
    if (!QFileInfo(path).isFile()) return std::nullopt;
    const Outcome<SourcePtr> source = language::readSource(toPath(path));
    return source.value ? std::optional(toQString((*source.value)->text)) : std::nullopt;
}

DiskWatch::DiskWatch() {
    pause_.setSingleShot(true);
    pause_.setInterval(std::chrono::milliseconds(150));
    // A folder that is always busy must not put the look off for ever.
    const auto lookSoon = [this] {
        if (!pause_.isActive()) pause_.start();
    };
    connect(&watcher_, &QFileSystemWatcher::fileChanged, this, lookSoon);
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, lookSoon);
    connect(&pause_, &QTimer::timeout, this, &DiskWatch::look);
}

void DiskWatch::watch(const QStringList& paths) {
    const std::size_t dropped = std::erase_if(texts_, [&](const auto& entry) { return !paths.contains(entry.first); });
    const std::size_t kept = texts_.size();
    for (const QString& path : paths) {
        if (!texts_.contains(path)) texts_[path] = textOnDisk(path);
    }
    if (dropped > 0 || texts_.size() > kept) arm();
}

void DiskWatch::watchAfresh(const QStringList& paths) {
    texts_.clear();
    for (const QString& path : paths) texts_[path] = std::nullopt;
    // Reading comes second, so that no change falls between the two.
    arm();
    for (auto& [path, text] : texts_) text = textOnDisk(path);
}

std::optional<QString> DiskWatch::lastTextOf(const QString& path) const {
    const auto found = texts_.find(path);
    return found == texts_.end() ? std::nullopt : found->second;
}

// A file that is replaced drops out of the watch. Its folder tells of that.
void DiskWatch::arm() {
    const QStringList watched = watcher_.files() + watcher_.directories();
    if (!watched.isEmpty()) watcher_.removePaths(watched);
    for (const auto& [path, text] : texts_) {
        for (const QString& place : {path, QFileInfo(path).absolutePath()}) {
            if (QFileInfo::exists(place)) watcher_.addPath(place);
        }
    }
}

void DiskWatch::look() {
    arm();
    bool differs = false;
    for (auto& [path, text] : texts_) {
        std::optional<QString> now = textOnDisk(path);
        differs = differs || now != text;
        text = std::move(now);
    }
    if (differs) emit changed();
}

}  // namespace perdix::widgets
