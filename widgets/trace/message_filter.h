#pragma once

#include <QStringList>

#include "core/simulate/trace.h"

namespace perdix::widgets {

/// Picks messages by the words in their fact, their sender and their receiver. `ask|vote leader -tea` keeps those that
/// have `ask` or `vote`, and `leader`, and leaves out those with `tea`.
class MessageFilter {
public:
    MessageFilter() = default;
    explicit MessageFilter(const QString& text);

    bool admitsAll() const { return needed_.isEmpty() && unwanted_.isEmpty(); }
    bool admits(const Trace& trace, MessageId id) const;

private:
    /// One word of each list must occur.
    QList<QStringList> needed_;
    QStringList unwanted_;
};

}  // namespace perdix::widgets
