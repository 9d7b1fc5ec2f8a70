#include "widgets/trace/message_filter.h"

#include <algorithm>

#include "widgets/common/text.h"

namespace perdix::widgets {

MessageFilter::MessageFilter(const QString& text) {
    for (const QString& word : wordsOf(text)) {
        const bool unwanted = word.startsWith('-');
        const QStringList choices = word.mid(unwanted ? 1 : 0).split('|', Qt::SkipEmptyParts);
        if (unwanted) unwanted_ << choices;
        if (!unwanted && !choices.isEmpty()) needed_.append(choices);
    }
}

bool MessageFilter::admits(const Trace& trace, MessageId id) const {
    if (admitsAll()) return true;
    const Message& message = trace.messages[id];
    const QString text =
        toQString(toString(trace.labelOf(id)) + ' ' + trace.nameOf(message.from) + ' ' + trace.nameOf(message.to));
    return !containsAny(text, unwanted_) &&
           std::ranges::all_of(needed_, [&](const QStringList& choices) { return containsAny(text, choices); });
}

}  // namespace perdix::widgets
