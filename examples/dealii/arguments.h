// Arguments of the form key=value, and the exit code 2 for bad ones.
#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/base/parameter_handler.h>

#include <iostream>

inline void set(dealii::ParameterHandler &settings, const std::string &argument) {
    const std::size_t sign = argument.find('=');
    try {
        settings.set(argument.substr(0, sign), argument.substr(sign == std::string::npos ? sign : sign + 1));
    } catch (const std::exception &) {
        throw std::invalid_argument("Cannot use \"" + argument + "\". --help lists the keys and their values.");
    }
}

/// `run` gets a stream that only the first process writes, and gives the exit code.
template <typename Run>
int run_with(const std::vector<std::string> &arguments, dealii::ParameterHandler &settings, const Run &run) {
    const bool speaks = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    std::ostream out(speaks ? std::cout.rdbuf() : nullptr), errors(speaks ? std::cerr.rdbuf() : nullptr);
    try {
        for (const std::string &argument : arguments)
            if (argument != "--help")
                set(settings, argument);
            else {
                if (speaks)
                    settings.print_parameters(out, dealii::ParameterHandler::Description);
                return 0;
            }
        return run(out);
    } catch (const std::exception &error) {
        errors << error.what() << '\n';
        return 2;
    }
}
