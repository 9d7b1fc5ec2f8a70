#include "core/deploy/address_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <netdb.h>

#include "core/language/failure.h"
#include "core/language/files.h"
#include "core/language/word_lines.h"

namespace perdix::deploy {
namespace {

constexpr std::string_view gatewayName = "gateway";

class AddressReader {
public:
    AddressReader(SourcePtr source, const Deployment& deployment) : source_(std::move(source)) {
        missing_[std::string(gatewayName)];
        for (const NodeId id : deployment.nodes().ids()) {
            if (!deployment[id].isClient()) missing_[deployment[id].name] = id;
        }
    }

    ListedHosts read() {
        for (const language::WordLine& line : language::wordLinesOf(source_)) {
            place_ = {source_, line.front().begin, line.back().end};
            std::vector<std::string> words;
            words.reserve(line.size());
            for (const SourceRange& word : line) words.emplace_back(word.text());
            take(words);
        }
        if (!missing_.empty())
            throw Failure(fmt::format("{} has no address for {}", source_->path.string(), missing_.begin()->first));
        return std::move(hosts_);
    }

private:
    void take(const std::vector<std::string>& words) {
        const std::optional<runtime::Endpoint> endpoint =
            words.size() == 2 ? runtime::parseEndpoint(words[1]) : std::nullopt;
        if (!endpoint || endpoint->port == 0 || endpoint->port == std::numeric_limits<Port>::max())
            throw Failure(place_,
                          "expected a name, and then a host and a port from 1 to 65534, as in `gateway 10.0.0.1:7100`");
        const auto process = missing_.extract(words[0]);
        if (process.empty()) {
            throw Failure(place_, listed_.contains(words[0]) ? fmt::format("{} has an address already", words[0])
                                                             : fmt::format("the program has no node `{}`", words[0]));
        }
        listed_.insert(words[0]);
        reserve(*endpoint, words[0]);
        if (process.mapped()) {
            hosts_.nodes[*process.mapped()] = *endpoint;
            return;
        }
        hosts_.gateway = *endpoint;
        reserve({endpoint->host, static_cast<Port>(endpoint->port + 1)},
                "the gateway, which also takes the port after its own,");
    }

    void reserve(const runtime::Endpoint& endpoint, const std::string& owner) {
        const auto [entry, isNew] = owners_.try_emplace(toString(endpoint), owner);
        if (!isNew)
            throw Failure(place_,
                          fmt::format("{} and {} cannot both listen at {}", entry->second, owner, entry->first));
    }

    SourcePtr source_;
    SourceRange place_;
    /// The gateway has no id.
    std::map<std::string, std::optional<NodeId>> missing_;
    std::set<std::string> listed_;
    std::map<std::string, std::string> owners_;
    ListedHosts hosts_;
};

}  // namespace

Contact contactOf(const runtime::Endpoint& endpoint) {
    const addrinfo wanted{.ai_family = AF_INET, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (const int error = getaddrinfo(endpoint.host.c_str(), nullptr, &wanted, &found); error != 0)
        throw Failure(fmt::format("cannot find an IPv4 address of `{}`: {}", endpoint.host, gai_strerror(error)));
    const std::uint32_t host = ntohl(reinterpret_cast<const sockaddr_in*>(found->ai_addr)->sin_addr.s_addr);
    freeaddrinfo(found);
    if (host == INADDR_ANY)
        throw Failure(fmt::format("other processes cannot reach `{}`; give an address of the host", endpoint.host));
    return {HostAddress{host}, endpoint.port};
}

Contact ListedHosts::contactForNodes() const {
    return contactOf(gateway);
}

Contact ListedHosts::contactForAgents() const {
    return contactOf({gateway.host, static_cast<Port>(gateway.port + 1)});
}

// In hexadecimal, since a join token is parted at its spaces.
std::string ListedHosts::secretWith(const std::string& salt) const {
    return fmt::format("{:02x}{}", fmt::join(std::vector<unsigned char>(secret.begin(), secret.end()), ""), salt);
}

ListedHosts readAddressFile(const std::filesystem::path& path, const Deployment& deployment) {
    const Outcome<SourcePtr> source = language::readSource(path);
    if (!source.value) throw Failure(source.diagnostics.front().range, source.diagnostics.front().message);
    return AddressReader(*source.value, deployment).read();
}

}  // namespace perdix::deploy
