#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "widgets/trace/message_filter.h"

class QComboBox;

namespace perdix::widgets {

class ListModel;
class ListView;
class Playback;

/// The messages in flight at the playback's step, to deliver, hold or drop; and a field to send a new input.
class FlightList : public QWidget {
    Q_OBJECT

public:
    explicit FlightList(Playback& playback);

    void choose(MessageId message);
    void setFilter(const MessageFilter& filter);

signals:
    void chosenChanged(std::optional<perdix::MessageId> message);

private:
    std::optional<MessageId> chosen() const;
    void refresh();
    void refreshActions();
    void offerInputs();

    Playback& playback_;
    ListModel* model_;
    ListView* list_;
    QAction* deliver_;
    QAction* hold_;
    QAction* drop_;
    QAction* send_;
    QComboBox* input_;
    MessageFilter filter_;
    std::vector<MessageId> messages_;
    /// The program whose scenario `input_` offers.
    ExecutablePtr offered_;
};

}  // namespace perdix::widgets
