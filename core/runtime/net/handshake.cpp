#include "core/runtime/net/handshake.h"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include "core/language/failure.h"
#include "core/runtime/wire/control.h"

namespace perdix::runtime {
namespace {

std::string helloWith(Party sender, std::string proof) {
    ByteQueue bytes;
    control::write(bytes, control::Hello{sender.id.index, sender.incarnation, std::move(proof)});
    return std::string(bytes.bytes());
}

const std::string& blankHello() {
    static const std::string blank = helloWith({}, std::string(SHA256_DIGEST_LENGTH, '\0'));
    return blank;
}

/// Compares in constant time, so that timing does not tell how much of a proof was right.
bool areEqual(std::string_view one, std::string_view other) {
    return one.size() == other.size() && CRYPTO_memcmp(one.data(), other.data(), one.size()) == 0;
}

}  // namespace

std::size_t Handshake::helloSize() {
    return blankHello().size();
}

bool Handshake::couldBeginHello(std::string_view bytes) {
    return bytes.size() < helloSize() && blankHello().starts_with(bytes.substr(0, frameHeaderSize));
}

std::optional<Party> Handshake::senderOfOpening(std::string_view bytes) const {
    if (bytes.size() != helloSize()) return std::nullopt;
    ByteReader reader(bytes.substr(frameHeaderSize));
    const Party peer{NodeId(reader.get<std::uint32_t>()), Incarnation{reader.get<std::uint32_t>()}};
    if (peer.id.index >= peerCount_ || !areEqual(bytes, hello(peer, self_, Role::Dialling))) return std::nullopt;
    return peer;
}

bool Handshake::isAnswer(Party peer, std::string_view bytes) const {
    return areEqual(bytes, hello(peer, self_, Role::Answering));
}

std::string Handshake::hello(Party from, Party to, Role role) const {
    const std::string claim =
        fmt::format("{} {} {} {} {}", from.id.index, static_cast<std::uint32_t>(from.incarnation), to.id.index,
                    static_cast<std::uint32_t>(to.incarnation), static_cast<int>(role));
    std::string proof(SHA256_DIGEST_LENGTH, '\0');
    if (!HMAC(EVP_sha256(), secret_.data(), static_cast<int>(secret_.size()),
              reinterpret_cast<const unsigned char*>(claim.data()), claim.size(),
              reinterpret_cast<unsigned char*>(proof.data()), nullptr)) {
        throw Failure("OpenSSL offers no HMAC");
    }
    return helloWith(from, std::move(proof));
}

}  // namespace perdix::runtime
