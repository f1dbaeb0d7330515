pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS unit/*.c)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE doria_cli PkgConfig::CHECK)
target_compile_definitions(unit_tests PRIVATE DORIA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME unit COMMAND unit_tests)
add_test(NAME unit-reference COMMAND unit_tests reference)
set_tests_properties(unit-reference PROPERTIES SKIP_RETURN_CODE 77)

file(GLOB simulation_sources CONFIGURE_DEPENDS simulation/*.c)
add_executable(simulator ${simulation_sources})
target_link_libraries(simulator PRIVATE doria_cli)
target_compile_definitions(simulator PRIVATE DORIA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_test(NAME simulation COMMAND simulator --seeds 300)

# The simulator's checks must be able to fail: each broken mechanism, and what it should cause.
function(doria_sabotage name symptom)
  add_test(NAME sabotage-${name} COMMAND simulator --seeds 100 --sabotage ${name})
  set_tests_properties(sabotage-${name} PROPERTIES PASS_REGULAR_EXPRESSION "seed [0-9]+: [^\n]*${symptom}")
endfunction()

doria_sabotage(first-copy "evaluated once too often")
doria_sabotage(commit-order "is lost")
doria_sabotage(watermarks ", not ")

file(GLOB load_sources CONFIGURE_DEPENDS load/*.c)
add_executable(load ${load_sources})
target_link_libraries(load PRIVATE doria_cli)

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

# A target in every build, so that the linter knows how to compile it.
add_library(c11_threads OBJECT EXCLUDE_FROM_ALL races/c11_threads.c)
target_link_libraries(c11_threads PRIVATE doria_common)
if(DORIA_SANITIZE STREQUAL "thread")
  target_sources(doria PRIVATE $<TARGET_OBJECTS:c11_threads>)
endif()
