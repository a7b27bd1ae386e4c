# A timer around the Euler operator of deal.II's step-67, from Debian's libdeal.ii-dev and libdeal.ii-doc.
cmake_minimum_required(VERSION 3.18)
project(Peer C CXX)
set(CMAKE_BUILD_TYPE Release)
set(BITS 512 CACHE STRING "The SIMD width: 128, 256 or 512, or 0 for none")
find_package(deal.II 9.4 REQUIRED)
find_package(Ecav REQUIRED)
set(EXAMPLE ${PROJECT_SOURCE_DIR}/../../examples/step-67)
include(${EXAMPLE}/step_67.cmake)
if(NOT STEP_67)
    message(FATAL_ERROR "step-67.cc was not found. Run .ci/install.")
endif()
find_file(CONFIG deal.II/base/config.h PATHS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
set(MADE ${CMAKE_BINARY_DIR}/made)

# Debian builds deal.II without SIMD. This copy of its configuration comes first on the include path.
file(READ ${CONFIG} config)
string(REGEX REPLACE "(define DEAL_II_VECTORIZATION_WIDTH_IN_BITS) [0-9]+" "\\1 ${BITS}" config "${config}")
file(CONFIGURE OUTPUT ${MADE}/deal.II/base/config.h CONTENT "@config@" @ONLY)

# At degree 3: as it is, with Lobatto quadrature, and with ECAV.
write_step_67(${MADE}/gauss.h 3 Gauss)
write_step_67(${MADE}/lobatto.h 3 Lobatto ${PROJECT_SOURCE_DIR}/lobatto.cmake)
set(without_limiter ON)
write_step_67(${MADE}/with_ecav.h 3 WithEcav ${EXAMPLE}/add_ecav.cmake)

add_executable(peer peer.cc $<$<BOOL:${BITS}>:templates.cc>)
target_compile_definitions(peer PRIVATE BITS=${BITS})
target_include_directories(peer SYSTEM BEFORE PRIVATE ${MADE})
target_include_directories(peer SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
deal_ii_setup_target(peer RELEASE)
target_link_libraries(peer Ecav::ecav)
target_compile_options(peer PRIVATE -g0 -march=native -fvisibility=hidden -Wall -Wextra -Werror)

# GCC 12 warns about its own AVX-512 intrinsics.
target_compile_options(peer PRIVATE -Wno-uninitialized -Wno-maybe-uninitialized)
if(BITS LESS 512)
    target_compile_options(peer PRIVATE -mno-avx512f)
endif()
