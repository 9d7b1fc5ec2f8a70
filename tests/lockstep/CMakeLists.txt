foreach(name lockstep_clingo_test lockstep_commands_test)
    perdix_add_test(${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py)
endforeach()
