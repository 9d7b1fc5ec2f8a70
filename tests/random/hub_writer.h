// Writes a sketch whose main component is `hub`, line by line.
#pragma once

#include <fmt/format.h>

#include "tests/random/dice.h"
#include "tests/random/sketch.h"

namespace perdix::test {

class HubWriter {
public:
    explicit HubWriter(Dice& dice) : dice_(dice) { sketch_.components.push_back({"hub"}); }

    Sketch take() { return std::move(sketch_); }

protected:
    void line(std::string text) { sketch_.components.front().statements.push_back({std::move(text)}); }

    void rule(std::string head, std::vector<std::string> body) {
        sketch_.components.front().statements.push_back({std::move(head), std::move(body)});
    }

    void input(const std::string& name, const char* column) {
        line(fmt::format(".input {}({})", name, column));
        sketch_.sends.push_back({fmt::format("{}@hub[0]({})", name, dice_.between(1, 2))});
    }

    void store(const std::string& name, const char* column, const char* arrow, std::vector<std::string> body) {
        rule(fmt::format("{}({}) {}", name, column, arrow), std::move(body));
        line(".persist " + name);
    }

    void answer(const std::string& name, const char* columns, std::vector<std::string> body) {
        line(fmt::format(".output {}({})", name, columns));
        body.emplace_back("client(c)");
        rule(fmt::format("{}@c({}) :~", name, columns), std::move(body));
    }

    Dice& dice_;
    Sketch sketch_;
};

}  // namespace perdix::test
