# Defines `runtimeSources` with some files:
#
#   cmake -DROOT=FOLDER -DFILES=PATH;PATH… -DVERSION=VERSION -DOUTPUT=FILE -P embed_sources.cmake
set(code "#include \"core/generate/runtime_sources.h\"\n\nnamespace perdix::generate {\n\n")
string(APPEND code "std::span<const SourceText> runtimeSources() {\n    static constexpr SourceText sources[] = {\n")
foreach(path IN LISTS FILES)
    file(READ ${ROOT}/${path} text)
    string(REPLACE "@PERDIX_VERSION@" "${VERSION}" text "${text}")
    string(LENGTH "${text}" length)
    string(APPEND code "{\"${path}\", {R\"embedded(${text})embedded\", ${length}}},\n")
endforeach()
string(APPEND code "    };\n    return sources;\n}\n\n}  // namespace perdix::generate\n")
file(WRITE ${OUTPUT} "${code}")
