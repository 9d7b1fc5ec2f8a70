#include "core/engine/crypto.h"

#include <openssl/evp.h>

#include <array>
#include <map>
#include <span>
#include <vector>

#include "core/language/failure.h"

namespace perdix::engine {

template <auto release>
struct Releaser {
    template <class Object>
    void operator()(Object* object) const {
        release(object);
    }
};

namespace {

using Bytes = std::vector<unsigned char>;
using Sha256 = std::array<unsigned char, 32>;

constexpr std::string_view hexDigits = "0123456789abcdef";
constexpr std::size_t signatureLength = 64;
constexpr int tagLength = 16;

using SigningKey = std::unique_ptr<EVP_PKEY, Releaser<EVP_PKEY_free>>;
using SigningContext = std::unique_ptr<EVP_MD_CTX, Releaser<EVP_MD_CTX_free>>;
using DigestAlgorithm = std::unique_ptr<EVP_MD, Releaser<EVP_MD_free>>;
using Cipher = std::unique_ptr<EVP_CIPHER, Releaser<EVP_CIPHER_free>>;
using CipherContext = std::unique_ptr<EVP_CIPHER_CTX, Releaser<EVP_CIPHER_CTX_free>>;

void require(int status) {
    if (status != 1) throw Failure("OpenSSL cannot do SHA-256, Ed25519 or AES-SIV on this machine");
}

const unsigned char* bytesOf(std::string_view text) {
    return reinterpret_cast<const unsigned char*>(text.data());
}

Sha256 sha256(std::string_view bytes) {
    // Looking the algorithm up takes several times as long as hashing a short message.
    static const DigestAlgorithm algorithm(EVP_MD_fetch(nullptr, "SHA256", nullptr));
    Sha256 result{};
    require(algorithm ? EVP_Digest(bytes.data(), bytes.size(), result.data(), nullptr, algorithm.get(), nullptr) : 0);
    return result;
}

std::string toHex(const Bytes& bytes) {
    std::string text;
    for (const unsigned char byte : bytes) text += {hexDigits[byte >> 4U], hexDigits[byte & 0xFU]};
    return text;
}

/// Empty for anything but the one spelling that `toHex` gives.
Bytes fromHex(std::string_view text) {
    if (text.size() % 2 != 0 || text.find_first_not_of(hexDigits) != std::string_view::npos) return {};
    Bytes bytes;
    for (std::size_t at = 0; at < text.size(); at += 2) {
        bytes.push_back(static_cast<unsigned char>(hexDigits.find(text[at]) << 4U | hexDigits.find(text[at + 1])));
    }
    return bytes;
}

}  // namespace

/// Each is made when first needed, since most programs use none.
struct KeyRing::Keys {
    std::string seed;
    std::map<std::string, SigningKey> signingKeys;
    Cipher cipher;

    EVP_PKEY* signingKey(const std::string& signer) {
        SigningKey& key = signingKeys[signer];
        if (!key) {
            const Sha256 secret = sha256("sign " + signer + " " + seed);
            key.reset(EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, nullptr, secret.data(), secret.size()));
        }
        return key.get();
    }

    CipherContext start(bool encrypting) {
        if (!cipher) cipher.reset(EVP_CIPHER_fetch(nullptr, "AES-128-SIV", nullptr));
        CipherContext context(EVP_CIPHER_CTX_new());
        require(EVP_CipherInit_ex2(context.get(), cipher.get(), sha256("encrypt " + seed).data(), nullptr,
                                   encrypting ? 1 : 0, nullptr));
        return context;
    }
};

std::int64_t digest(std::string_view bytes) {
    const Sha256 hash = sha256(bytes);
    std::uint64_t first = 0;
    for (const unsigned char byte : std::span(hash).first(sizeof first)) first = first << 8U | byte;
    return static_cast<std::int64_t>(first >> 1U);
}

KeyRing::KeyRing(std::string seed) : keys_(std::make_unique<Keys>(Keys{std::move(seed), {}, {}})) {}

KeyRing::~KeyRing() = default;

std::string KeyRing::sign(const std::string& signer, std::string_view message) {
    const SigningContext context(EVP_MD_CTX_new());
    Bytes signature(signatureLength);
    std::size_t length = signature.size();
    require(EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, keys_->signingKey(signer)));
    require(EVP_DigestSign(context.get(), signature.data(), &length, bytesOf(message), message.size()));
    return signer + ":" + toHex(signature);
}

std::optional<std::string> KeyRing::verify(std::string_view message, std::string_view signature) {
    const std::size_t colon = signature.find(':');
    const Bytes proof = colon == std::string_view::npos ? Bytes() : fromHex(signature.substr(colon + 1));
    if (proof.size() != signatureLength) return std::nullopt;
    std::string signer(signature.substr(0, colon));
    const SigningContext context(EVP_MD_CTX_new());
    require(EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, keys_->signingKey(signer)));
    if (EVP_DigestVerify(context.get(), proof.data(), proof.size(), bytesOf(message), message.size()) != 1)
        return std::nullopt;
    return signer;
}

std::string KeyRing::encrypt(std::string_view plaintext) {
    const CipherContext context = keys_->start(true);
    Bytes sealed(tagLength + plaintext.size());
    int length = 0;
    require(EVP_CipherUpdate(context.get(), &sealed[tagLength], &length, bytesOf(plaintext),
                             static_cast<int>(plaintext.size())));
    require(EVP_CipherFinal_ex(context.get(), sealed.data() + sealed.size(), &length));
    require(EVP_CIPHER_CTX_ctrl(context.get(), EVP_CTRL_AEAD_GET_TAG, tagLength, sealed.data()));
    return toHex(sealed);
}

std::optional<std::string> KeyRing::decrypt(std::string_view ciphertext) {
    Bytes sealed = fromHex(ciphertext);
    if (sealed.size() <= tagLength) return std::nullopt;
    const CipherContext context = keys_->start(false);
    require(EVP_CIPHER_CTX_ctrl(context.get(), EVP_CTRL_AEAD_SET_TAG, tagLength, sealed.data()));
    Bytes plain(sealed.size() - tagLength);
    int length = 0;
    if (EVP_CipherUpdate(context.get(), plain.data(), &length, &sealed[tagLength], static_cast<int>(plain.size())) !=
            1 ||
        EVP_CipherFinal_ex(context.get(), plain.data() + plain.size(), &length) != 1) {
        return std::nullopt;
    }
    return std::string(plain.begin(), plain.end());
}

}  // namespace perdix::engine
