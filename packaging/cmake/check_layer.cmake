# usage: cmake -DFOLDER=core/engine "-DVISIBLE=engine;analysis;language" -P check_layer.cmake
# Fails if a file under the folder includes one of our headers that is not in a visible layer.
list(JOIN VISIBLE "|" layers)
file(GLOB_RECURSE files ${FOLDER}/*.h ${FOLDER}/*.cpp)
# It only keeps a released path, and no source includes it.
list(FILTER files EXCLUDE REGEX "/simulate/verify/verify.h$")
foreach(file IN LISTS files)
    file(STRINGS ${file} includes REGEX "^#include \"")
    list(FILTER includes EXCLUDE REGEX "^#include \"core/(${layers})/")
    foreach(include IN LISTS includes)
        list(JOIN VISIBLE ", " names)
        message(SEND_ERROR "${file} has `${include}`, but it may include only these folders of core: ${names}")
    endforeach()
endforeach()
