// Runs a blast or a vortex, with or without ECAV. The arguments are key=value, and --help lists them.
#include "arguments.h"
#include "measures.h"

#include <deal.II/base/time_stepping.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iomanip>

using namespace dealii;

namespace {

constexpr double vortex_half_width = 8;

/// An isentropic vortex around the third axis, which drifts along the first two.
template <int dim> Flow<dim> vortex(double time) {
    return [time](const Point<dim> &at, const Point<dim> &) {
        const double x = std::remainder(at[0] - time, 2 * vortex_half_width);
        const double y = std::remainder(at[1] - time / 2, 2 * vortex_half_width);
        const double swirl = 0.6 * std::exp((1 - x * x - y * y) / 2);
        const double temperature = 1 - (heat_ratio - 1) / heat_ratio * swirl * swirl / 2;
        const double density = std::pow(temperature, 1 / (heat_ratio - 1));
        Gas<dim> gas{density, density * temperature, {}};
        gas.velocity[0] = 1 - y * swirl;
        gas.velocity[1] = 0.5 + x * swirl;
        return gas;
    };
}

/// A gas at rest, whose density and pressure are `ratio` times higher in the cells whose centres lie in a ball.
template <int dim> Flow<dim> blast(double ratio) {
    return [ratio](const Point<dim> &, const Point<dim> &centre) {
        const double level = centre.distance(0.4 * Point<dim>::unit_vector(0)) < 0.55 ? ratio : 1;
        return Gas<dim>{level, level, {}};
    };
}

void declare(ParameterHandler &settings) {
    settings.declare_entry("ecav", "on", Patterns::Selection("on|off"));
    settings.declare_entry("problem", "blast", Patterns::Selection("blast|shell|vortex"));
    settings.declare_entry("ratio", "5", Patterns::Double(1, 1e6));
    settings.declare_entry("dimension", "2", Patterns::Integer(2, 3));
    settings.declare_entry("element", "lobatto", Patterns::Selection("lobatto|gauss|triangle"));
    settings.declare_entry("degree", "3", Patterns::Integer(1, 8));
    settings.declare_entry("cells", "16", Patterns::Integer(2, 4096));
    settings.declare_entry("end", "0.5", Patterns::Double(0, 1e6));
    settings.declare_entry("courant", "0.5", Patterns::Double(1e-6, 10));
    settings.declare_entry("vtu", "", Patterns::Anything());
}

template <int dim> void write_vtu(const Solver<dim> &solver, const Field &u, const std::string &path) {
    if (!std::ofstream(path, std::ios::app))
        throw std::invalid_argument("Cannot write " + path + ".");
    std::vector<std::string> names = {"rho", "rho_u", "rho_v", "rho_w"};
    names.resize(dim + 1);
    names.push_back("E");
    DataOut<dim> output;
    output.add_data_vector(solver.dofs, u, names);
    output.build_patches(*solver.space.mapping, solver.space.basis->degree, DataOut<dim>::curved_inner_cells);
    output.write_vtu_in_parallel(path, MPI_COMM_WORLD);
}

template <int dim> int run(const ParameterHandler &settings, std::ostream &out) {
    const std::string problem = settings.get("problem"), element = settings.get("element");
    const int degree = settings.get_integer("degree"), cells = settings.get_integer("cells");
    Space<dim> space(element == "gauss"     ? Element::gauss
                     : element == "lobatto" ? Element::lobatto
                                            : Element::triangle,
                     degree);
    if (problem == "shell")
        space.make_shell(cells);
    else
        space.make_box(problem == "vortex" ? vortex_half_width : 1, cells, problem == "vortex");

    Solver<dim> solver(space);
    if (settings.get("ecav") == "on") // ECAV
        solver.switch_on();           // ECAV

    Field u = solver.project(problem == "vortex" ? vortex<dim>(0) : blast<dim>(settings.get_double("ratio")));
    TimeStepping::ExplicitRungeKutta<Field> stepper(TimeStepping::SSP_THIRD_ORDER);
    const double end = settings.get_double("end"),
                 courant = settings.get_double("courant") / (dim * (degree + 1) * (degree + 1) / 2.0);
    double time = 0, largest_rate = -std::numeric_limits<double>::infinity();
    unsigned int steps = 0;
    bool physical;
    for (;; ++steps) {
        const Field rate = solver.rate(u);
        const Health health = examine(solver, u, rate);
        if (!(physical = health.physical))
            break;
        largest_rate = std::max(largest_rate, health.entropy_rate / health.entropy_scale);
        if (time >= end)
            break;

        // The first stage's rate is known already.
        const double start = time, step = std::min(courant * health.crossing_time, end - time);
        stepper.evolve_one_time_step([&](double t, const Field &v) { return t == start ? rate : solver.rate(v); },
                                     start, step, u);
        time = step == end - time ? end : time + step;
    }

    out << (physical ? "finished" : "blew up") << " at t = " << time << " after " << steps << " steps\n"
        << "largest relative entropy rate " << std::setprecision(15) << largest_rate << '\n';
    if (physical && problem == "vortex")
        out << "L2 error " << distance(solver, u, vortex<dim>(end)) << '\n';
    if (physical && !settings.get("vtu").empty())
        write_vtu(solver, u, settings.get("vtu"));
    return physical ? 0 : 3;
}

} // namespace

int main(int argc, char **argv) {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    ParameterHandler settings;
    declare(settings);
    return run_with(arguments, settings, [&](std::ostream &out) {
        return settings.get_integer("dimension") == 2 ? run<2>(settings, out) : run<3>(settings, out);
    });
}
