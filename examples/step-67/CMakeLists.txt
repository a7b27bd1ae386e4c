cmake_minimum_required(VERSION 3.20)
project(EcavStep67Example LANGUAGES CXX)

find_package(deal.II 9.4 REQUIRED)
find_package(Ecav REQUIRED)
include(step_67.cmake)
if(NOT STEP_67)
    message(STATUS "step-67.cc was not found, so its example is left out")
    return()
endif()

set(STEP_67_DEGREE 3 CACHE STRING "The degree of step-67's polynomials")
set(made "${PROJECT_BINARY_DIR}/made")
write_step_67("${made}/plain.h" ${STEP_67_DEGREE} Plain)
write_step_67("${made}/with_ecav.h" ${STEP_67_DEGREE} WithEcav "${PROJECT_SOURCE_DIR}/add_ecav.cmake")

add_executable(step_67 main.cc)
target_include_directories(step_67 SYSTEM PRIVATE "${made}")
deal_ii_setup_target(step_67 RELEASE)
target_link_libraries(step_67 Ecav::ecav)

# Debug information and unrolled loops double the time to compile.
target_compile_options(step_67 PRIVATE -Wall -Wextra -Werror -g0 -O1 -fno-unroll-all-loops -fno-unroll-loops)
