# Builds libecav.so with the .NET SDK, and installs it with its headers as the package Ecav.
cmake_minimum_required(VERSION 3.20)

get_filename_component(checkout "${CMAKE_CURRENT_SOURCE_DIR}" DIRECTORY)
file(STRINGS "${checkout}/Directory.Build.props" version REGEX "<Version>")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(Ecav VERSION ${version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

find_program(DOTNET dotnet REQUIRED)
set(ECAV_INSTRUCTION_SET native CACHE STRING "The processors to run on: native, x86-64-v2, x86-64-v3 or x86-64-v4")
set(ECAV_EQUATIONS "" CACHE STRING "Equation files to compile into the library, as a list of absolute paths")

set(lines "")
foreach(path IN LISTS ECAV_EQUATIONS)
    if(NOT IS_ABSOLUTE "${path}" OR NOT EXISTS "${path}")
        message(FATAL_ERROR "ECAV_EQUATIONS: ${path} is not the absolute path of a file.")
    endif()
    string(APPEND lines "${path}\n")
endforeach()
file(WRITE "${PROJECT_BINARY_DIR}/equations.txt" "${lines}")

# It always runs, because MSBuild knows best what is out of date.
add_custom_target(library ALL
    COMMAND "${DOTNET}" publish Ecav.Native.csproj -c Release --nologo --disable-build-servers
            -o "${PROJECT_BINARY_DIR}/publish" "-p:IlcInstructionSet=${ECAV_INSTRUCTION_SET}"
            "-p:EquationList=${PROJECT_BINARY_DIR}/equations.txt"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/Ecav")
configure_package_config_file(EcavConfig.cmake.in EcavConfig.cmake
    INSTALL_DESTINATION "${package}" PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(EcavConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(PROGRAMS "${PROJECT_BINARY_DIR}/publish/Ecav.Native.so" TYPE LIB RENAME libecav.so)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/EcavConfig.cmake" "${PROJECT_BINARY_DIR}/EcavConfigVersion.cmake"
    DESTINATION "${package}")
install(FILES "${checkout}/LICENSE" "${checkout}/NOTICE.md" TYPE DOC)
