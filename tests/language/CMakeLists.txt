foreach(name language_test limits_test saved_files_test)
    perdix_add_test(${name} SOURCES ${name}.cpp LIBRARIES perdix_test_support)
endforeach()
