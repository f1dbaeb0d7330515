cmake_minimum_required(VERSION 3.20)
project(doria VERSION 0.2.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()

set(DORIA_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
option(DORIA_TESTS "Build the unit tests and the simulator" OFF)

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -Wformat=2 -Werror
                    -fstack-protector-strong -ffp-contract=off -fno-plt)
add_compile_definitions(_GNU_SOURCE)
include_directories(${PROJECT_SOURCE_DIR})
if(DORIA_SANITIZE)
  add_compile_options(-fsanitize=${DORIA_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${DORIA_SANITIZE})
endif()

include(CheckIPOSupported)
if(NOT DORIA_SANITIZE AND NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET
  rdkafka avro-c libpq jansson libxml-2.0 libcurl libmicrohttpd libcrypto liblz4 libxxhash zlib)

include(cmake/embed.cmake)
doria_embed(${PROJECT_BINARY_DIR}/embedded_files.c schemas/* offline/backtest/*.html
            workers/gateway/routes/*.json workers/gateway/console/assets/*)

# One library for each top folder, linked only to the one below it.
function(doria_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")
  add_library(doria_${name} STATIC ${sources})
  target_link_libraries(doria_${name} PUBLIC ${ARGN})
endfunction()

doria_layer(common PkgConfig::LIBRARIES Threads::Threads m)
target_sources(doria_common PRIVATE ${PROJECT_BINARY_DIR}/embedded_files.c)
target_compile_definitions(doria_common PUBLIC DORIA_VERSION="${PROJECT_VERSION}")
doria_layer(rules doria_common)
doria_layer(workers doria_rules)
doria_layer(offline doria_workers)
doria_layer(cli doria_offline)

add_executable(doria cli/main.c)
target_link_libraries(doria PRIVATE doria_cli)

if(NOT DORIA_SANITIZE)
  include(cmake/install.cmake)
endif()

if(DORIA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
