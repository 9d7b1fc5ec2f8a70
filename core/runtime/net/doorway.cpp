#include "core/runtime/net/doorway.h"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include "core/runtime/wire/control.h"

namespace perdix {
namespace {

std::string helloWith(NodeId sender, std::string proof) {
    ByteQueue bytes;
    control::write(bytes, control::Hello{sender.index, std::move(proof)});
    return std::string(bytes.bytes());
}

const std::string& blankHello() {
    static const std::string blank = helloWith({}, std::string(SHA256_DIGEST_LENGTH, '\0'));
    return blank;
}

/// In a time that does not tell how much was right.
bool areEqual(std::string_view one, std::string_view other) {
    return one.size() == other.size() && CRYPTO_memcmp(one.data(), other.data(), one.size()) == 0;
}

/// A new connection has room for it. If it is broken already, reading will show that.
void say(Socket& socket, const std::string& hello) {
    std::error_code ignored;
    socket.write_some(asio::buffer(hello), ignored);
}

}  // namespace

Doorway::Doorway(NodeId self, std::size_t peerCount, std::string secret, HostAddress host, int bufferSize)
    : self_(self), peerCount_(peerCount), secret_(std::move(secret)), switchboard_(host, bufferSize) {
    // For each peer two links, a caller and a keeper; and whatever else the process has open.
    constexpr std::size_t otherUses = 512;
    allowDescriptors((4 * peerCount) + otherUses);
    poller_.add(switchboard_.descriptor(), nullptr);
}

std::size_t Doorway::helloSize() {
    return blankHello().size();
}

std::string Doorway::hello(NodeId from, NodeId to, Role role) const {
    const std::string claim = fmt::format("{} {} {}", from.index, to.index, static_cast<int>(role));
    std::string proof(SHA256_DIGEST_LENGTH, '\0');
    if (!HMAC(EVP_sha256(), secret_.data(), static_cast<int>(secret_.size()),
              reinterpret_cast<const unsigned char*>(claim.data()), claim.size(),
              reinterpret_cast<unsigned char*>(proof.data()), nullptr)) {
        throw std::runtime_error("OpenSSL offers no HMAC");
    }
    return helloWith(from, std::move(proof));
}

bool Doorway::isAnswer(NodeId peer, std::string_view hello) const {
    return areEqual(hello, this->hello(peer, self_, Role::Answering));
}

std::optional<Socket> Doorway::dial(NodeId peer, const Contact& contact) {
    const std::string opening = hello(self_, peer, Role::Dialling);
    std::optional<Socket> socket = switchboard_.dial(contact);
    if (socket) say(*socket, opening);
    return socket;
}

std::vector<Doorway::Member> Doorway::admit() {
    std::vector<Member> members;
    for (auto caller = callers_.begin(); caller != callers_.end();) listenTo(caller++, members);
    // With a bound, a flood of calls cannot keep the process from its work.
    for (std::size_t call = 0; call < roomForStrangers && acceptOne(members); ++call) {
        if (callers_.size() > peerCount_ + roomForStrangers) makeRoom(members);
    }
    return members;
}

bool Doorway::acceptOne(std::vector<Member>& members) {
    try {
        std::optional<Socket> socket = switchboard_.accept();
        if (!socket) return false;
        Caller& caller = callers_.emplace_back(Caller{std::move(*socket)});
        poller_.add(caller.socket.native_handle(), nullptr);
        listenTo(std::prev(callers_.end()), members);
    } catch (const std::system_error& error) {
        if (!lacksDescriptors(error) || callers_.empty()) throw;
        makeRoom(members);
    }
    return true;
}

bool Doorway::listenTo(Callers::iterator caller, std::vector<Member>& members) {
    std::string& said = caller->said;
    std::string more(helloSize() - said.size(), '\0');
    std::error_code error;
    said.append(more, 0, caller->socket.read_some(asio::buffer(more), error));
    const bool isOpen = !error || error == asio::error::would_block;
    if (said.size() < helloSize() && isOpen && blankHello().starts_with(said.substr(0, frameHeaderSize))) return true;

    if (said.size() == helloSize()) {
        const NodeId peer(ByteReader(std::string_view(said).substr(frameHeaderSize)).get<std::uint32_t>());
        if (peer.index < peerCount_ && areEqual(said, hello(peer, self_, Role::Dialling)) &&
            admitted_.insert(peer).second) {
            say(caller->socket, hello(self_, peer, Role::Answering));
            members.push_back({peer, release(caller)});
            return false;
        }
    }
    release(caller);
    return false;
}

void Doorway::makeRoom(std::vector<Member>& members) {
    if (listenTo(callers_.begin(), members)) release(callers_.begin());
}

Socket Doorway::release(Callers::iterator caller) {
    poller_.remove(caller->socket.native_handle());
    Socket socket = std::move(caller->socket);
    callers_.erase(caller);
    return socket;
}

}  // namespace perdix
