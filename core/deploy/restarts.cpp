#include "core/deploy/restarts.h"

#include <set>

namespace perdix::deploy {

void Restarts::begin(const std::vector<NodeId>& domain) {
    for (const NodeId id : domain) members_[id] = {domain.front()};
}

void Restarts::listens(NodeId node, const Contact& contact) {
    members_.at(node).stage = Stage::Listening;
    members_.at(node).contact = contact;
}

void Restarts::isReady(NodeId node) {
    members_.at(node).stage = Stage::Ready;
}

Restarts::Due Restarts::takeDue() {
    Due due{domainAt(Stage::Listening), domainAt(Stage::Ready)};
    for (const auto& [id, contact] : due.setUp) members_.at(id).stage = Stage::Recovering;
    for (const auto& [id, contact] : due.start) members_.erase(id);
    return due;
}

std::vector<NodeId> Restarts::nodes() const {
    std::vector<NodeId> ids;
    ids.reserve(members_.size());
    for (const auto& [id, member] : members_) ids.push_back(id);
    return ids;
}

std::vector<Restarts::Listener> Restarts::domainAt(Stage stage) const {
    std::set<NodeId> elsewhere;
    for (const auto& [id, member] : members_) {
        if (member.stage != stage) elsewhere.insert(member.domain);
    }
    std::vector<Listener> found;
    for (const auto& [id, member] : members_) {
        if (elsewhere.contains(member.domain)) continue;
        if (found.empty() || members_.at(found.front().node).domain == member.domain)
            found.push_back({id, member.contact});
    }
    return found;
}

}  // namespace perdix::deploy
