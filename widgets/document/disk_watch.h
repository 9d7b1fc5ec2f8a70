#pragma once

#include <QFileSystemWatcher>
#include <QTimer>
#include <map>
#include <optional>

namespace perdix::widgets {

/// A user's text file; unset if it cannot be read.
std::optional<QString> textOnDisk(const QString& path);

/// Tells when the text of a file has changed, also if the file was replaced, removed or made anew.
class DiskWatch : public QObject {
    Q_OBJECT

public:
    DiskWatch();

    /// In place of those so far.
    void watch(const QStringList& paths);
    /// The same, but what they hold now is no news.
    void watchAfresh(const QStringList& paths);
    /// What the file held when it was last looked at. Unset if it could not be read, or is not watched.
    std::optional<QString> lastTextOf(const QString& path) const;

signals:
    void changed();

private:
    void arm();
    void look();

    std::map<QString, std::optional<QString>> texts_;
    QFileSystemWatcher watcher_;
    /// Lets the writer finish.
    QTimer pause_;
};

}  // namespace perdix::widgets
