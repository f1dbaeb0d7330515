pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS unit/*.c)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE doria_cli PkgConfig::CHECK)
target_compile_definitions(unit_tests PRIVATE DORIA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME unit COMMAND unit_tests)

file(GLOB simulation_sources CONFIGURE_DEPENDS simulation/*.c)
if(simulation_sources)
add_executable(simulator ${simulation_sources})
target_link_libraries(simulator PRIVATE doria_cli)
add_test(NAME simulation COMMAND simulator --seeds 300)
endif()

# Each file in these folders is a program of its own.
function(doria_programs folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${folder}_${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${folder}_${name} PRIVATE doria_cli ${ARGN})
  endforeach()
endfunction()

doria_programs(bench)
doria_programs(fuzz -fsanitize=fuzzer)
