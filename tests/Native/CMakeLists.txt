# The native programs that the tests run. They use the installed package, as any user's project does.
cmake_minimum_required(VERSION 3.20)
project(EcavTests LANGUAGES C CXX)

find_package(Ecav 0.1 REQUIRED)
find_package(Threads REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

add_executable(c_interface c_interface.c)
set_target_properties(c_interface PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF NO_SYSTEM_FROM_IMPORTED ON)
target_compile_options(c_interface PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(c_interface Ecav::ecav Threads::Threads m)

find_package(deal.II 9.4 QUIET)
if(deal.II_FOUND)
    add_subdirectory(../../examples/step-67 step-67)
    add_subdirectory(../../examples/dealii example)

    add_executable(dealii_checks dealii_checks.cc)
    deal_ii_setup_target(dealii_checks RELEASE)
    target_include_directories(dealii_checks PRIVATE ../../examples/dealii)
    target_link_libraries(dealii_checks Ecav::ecav)
    target_compile_options(dealii_checks PRIVATE -Wall -Wextra -Werror -g0 -O0)

    # Warnings in our installed headers count too.
    set_target_properties(dealii_checks PROPERTIES NO_SYSTEM_FROM_IMPORTED ON)
else()
    message(STATUS "deal.II is not installed, so its plugin is left out")
endif()

get_filename_component(installed "${PROJECT_SOURCE_DIR}/../../artifacts/mfem" ABSOLUTE)
set(MFEM_DIR "${installed}" CACHE PATH "Where MFEM is installed, with hypre and MPI")
if(EXISTS "${MFEM_DIR}/include/mfem.hpp")
    add_subdirectory(../../examples/mfem mfem)

    add_executable(mfem_checks mfem_checks.cc)
    target_include_directories(mfem_checks PRIVATE ../../examples/mfem)
    target_link_libraries(mfem_checks mfem_libraries Ecav::ecav)
    target_compile_options(mfem_checks PRIVATE -Wall -Wextra -Werror -O0)
    set_target_properties(mfem_checks PROPERTIES NO_SYSTEM_FROM_IMPORTED ON)
else()
    message(STATUS "MFEM is not installed, so its plugin is left out")
endif()
