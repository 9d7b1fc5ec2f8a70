// Applies each step that holds for a program, and has the checker compare the result with the original.
#include <core/language/load.h>
#include <core/rewrite/apply.h>
#include <core/rewrite/candidates.h>
#include <core/simulate/verify/verify.h>

#include <iostream>

int main(int argc, char** argv) {
    if (argc != 2) {
        std::cerr << "usage: check-steps FILE\n";
        return 2;
    }
    const perdix::Outcome<perdix::ProgramPtr> loaded = perdix::loadProgramFile(argv[1]);
    std::cerr << perdix::render(loaded.diagnostics);
    if (!loaded.value) return 2;

    const perdix::Variant original(*loaded.value);
    for (const perdix::Candidate& candidate : perdix::survey(original).candidates) {
        const perdix::Variant rewritten = *perdix::applyStep(original, candidate.step).variant;
        const auto checked = perdix::verify(original.expanded(), rewritten.expanded(), {});
        std::cout << perdix::printRecipe(rewritten.steps()) << "  " << rewritten.expanded()->nodeCount() << " nodes. "
                  << (checked.value ? checked.value->summary : perdix::render(checked.diagnostics)) << '\n';
    }
}
