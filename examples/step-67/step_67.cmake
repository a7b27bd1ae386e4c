# Writes deal.II's step-67 into a folder as headers, without its main function. The text comes from deal.II's
# documentation: Debian has it in libdeal.ii-doc, and STEP_67 may name the file.
find_file(STEP_67 step-67.cc PATH_SUFFIXES step-67 NO_DEFAULT_PATH PATHS
    "${CMAKE_CURRENT_LIST_DIR}/../../artifacts" /usr/share/doc/libdeal.ii-doc/examples "${DEAL_II_PATH}/examples")

# The tutorial at a degree, in a namespace. Further arguments are scripts that change its text.
function(write_step_67 path degree namespace)
    file(READ "${STEP_67}" step)
    string(FIND "${step}" "int main(" end REVERSE)
    string(SUBSTRING "${step}" 0 ${end} step)
    string(REGEX REPLACE "(constexpr unsigned int fe_degree +=) 5" "\\1 ${degree}" step "${step}")
    string(REPLACE "Euler_DG" "${namespace}" step "${step}")
    foreach(script ${ARGN})
        include("${script}")
    endforeach()

    # An unchanged file keeps its date, which saves minutes of compiling.
    file(WRITE "${path}.new" "${step}")
    configure_file("${path}.new" "${path}" COPYONLY)
endfunction()
