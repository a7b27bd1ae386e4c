cmake_minimum_required(VERSION 3.20)
project(EcavMfemExample LANGUAGES CXX)

find_package(Ecav REQUIRED)

# conda-forge's MFEM has no CMake package. MFEM_DIR is its environment, which also holds its hypre and its MPI.
set(MFEM_DIR "$ENV{CONDA_PREFIX}" CACHE PATH "Where MFEM is installed, with hypre and MPI")
add_library(mfem_libraries INTERFACE)
target_include_directories(mfem_libraries SYSTEM INTERFACE "${MFEM_DIR}/include")
target_compile_features(mfem_libraries INTERFACE cxx_std_17)
foreach(name mfem HYPRE mpi)
    find_library(MFEM_${name}_LIBRARY ${name} PATHS "${MFEM_DIR}/lib" NO_DEFAULT_PATH REQUIRED)
    target_link_libraries(mfem_libraries INTERFACE "${MFEM_${name}_LIBRARY}")
endforeach()

# GCC would otherwise call inline members of MFEM that its library does not export.
target_compile_options(mfem_libraries INTERFACE $<$<CXX_COMPILER_ID:GNU>:-fno-devirtualize>)

add_executable(mfem_euler main.cc)
target_link_libraries(mfem_euler mfem_libraries Ecav::ecav)
target_compile_options(mfem_euler PRIVATE -Wall -Wextra -Werror -O1)

add_executable(mfem_isothermal ../equation-file/mfem.cc)
target_link_libraries(mfem_isothermal mfem_libraries Ecav::ecav)
target_compile_options(mfem_isothermal PRIVATE -Wall -Wextra -Werror -O1)
