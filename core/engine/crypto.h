#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace perdix::engine {

/// The first 63 bits of SHA-256, so that the result is never negative.
std::int64_t digest(std::string_view bytes);

/// One run's keys, all made from its seed. Every operation is deterministic, as a relation must be, and gives text.
class KeyRing {
public:
    explicit KeyRing(std::string seed);
    KeyRing(const KeyRing&) = delete;
    KeyRing& operator=(const KeyRing&) = delete;
    ~KeyRing();

    /// The signer's name, a colon, and an Ed25519 signature in hexadecimal.
    std::string sign(const std::string& signer, std::string_view message);
    /// The signer's name, if the signature is good.
    std::optional<std::string> verify(std::string_view message, std::string_view signature);

    /// AES-SIV, in hexadecimal.
    std::string encrypt(std::string_view plaintext);
    std::optional<std::string> decrypt(std::string_view ciphertext);

private:
    struct Keys;
    std::unique_ptr<Keys> keys_;
};

}  // namespace perdix::engine
