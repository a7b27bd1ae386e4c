// Runs step-67's operator with or without ECAV. The arguments are key=value, and --help lists them.
#include "../dealii/arguments.h"
#include "measures.h"

#include <deal.II/grid/grid_tools.h>

using namespace dealii;

namespace {

/// Gas at rest: Sod's two states either side of x = 0, or a ball with five times the density and the pressure.
struct Jump : Function<2> {
    explicit Jump(bool tube) : Function<2>(4), tube(tube) {}

    double value(const Point<2> &x, unsigned int component) const override {
        // The ball is made of the squares of a coarse grid, so that no cell starts with a jump inside it.
        const Point<2> square(std::floor(4 * x[0]) + 0.5, std::floor(4 * x[1]) + 0.5);
        const double level = square.distance(Point<2>(1, 0)) < 2 ? 5 : 1;
        return (!tube      ? Gas<2>{level, level, {}}
                : x[0] < 0 ? Gas<2>{1, 1, {}}
                           : Gas<2>{0.125, 0.1, {}})
            .state()[component];
    }

    const bool tube;
};

/// The tutorial's vortex has its own box. The blast is periodic along y, and all other sides are walls.
void make_mesh(Mesh &mesh, const std::string &problem, unsigned int cells) {
    if (problem == "vortex")
        GridGenerator::subdivided_hyper_rectangle(mesh, {cells, cells}, Point<2>(0, -5), Point<2>(10, 5));
    else if (problem == "tube")
        GridGenerator::subdivided_hyper_rectangle(mesh, {cells, 2}, Point<2>(-0.5, 0), Point<2>(0.5, 2.0 / cells));
    else {
        GridGenerator::subdivided_hyper_rectangle(mesh, {cells, cells}, Point<2>(-1, -0.75), Point<2>(1, 1.25), true);
        std::vector<GridTools::PeriodicFacePair<Mesh::cell_iterator>> pairs;
        GridTools::collect_periodic_faces(mesh, 2, 3, 1, pairs);
        mesh.add_periodicity(pairs);
    }
}

/// Halves the cells whose need is above 1, and merges siblings whose needs are all below 0.1.
template <typename Flow> void flag(Flow &flow, const Vector<double> &needs, int levels) {
    for (const auto &cell : flow.mesh.active_cell_iterators())
        if (cell->is_locally_owned() && needs[cell->active_cell_index()] > 1 && cell->level() < levels)
            cell->set_refine_flag();
        else if (cell->is_locally_owned() && needs[cell->active_cell_index()] < 0.1)
            cell->set_coarsen_flag();
}

/// The needs of the left half of the vortex's box, so that it crosses hanging faces.
Vector<double> left_half(const Mesh &mesh) {
    Vector<double> needs(mesh.n_active_cells());
    for (const auto &cell : mesh.active_cell_iterators())
        needs[cell->active_cell_index()] = cell->center()[0] < 5 ? 2 : 0;
    return needs;
}

template <typename Flow> void write_table(const Flow &flow, const std::string &path) {
    std::ofstream file(path + std::to_string(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)));
    file << "x y weight level density\n" << std::setprecision(12);
    for_each_point(flow, [&](const auto &cell, const Point<2> &x, double weight, const State<2> &u, const auto &) {
        file << x[0] << ' ' << x[1] << ' ' << weight << ' ' << cell->level() << ' ' << u[0] << '\n';
    });
    if (Utilities::MPI::max(int(!file.flush()), MPI_COMM_WORLD))
        throw std::invalid_argument("Cannot write " + path + ".");
}

template <bool with_ecav> int run(const ParameterHandler &settings, std::ostream &out) {
    const std::string problem = settings.get("problem");
    const bool smooth = problem == "vortex";
    const int levels = settings.get_integer("levels"), every = settings.get_integer("every");
    if (levels > 0 && !smooth && !with_ecav)
        throw std::invalid_argument("A mesh adapts to a shock by ECAV's indicator, so levels needs ecav=on.");

    // A shock starts on the finest mesh, which soon coarsens where it can.
    Mesh mesh(MPI_COMM_WORLD);
    make_mesh(mesh, problem, settings.get_integer("cells"));
    mesh.refine_global(smooth ? 0 : levels);
    Flow<with_ecav> flow(mesh, 1);
    if (smooth) {
        flow.euler.set_inflow_boundary(0, std::make_unique<Plain::ExactSolution<2>>(0));
        flow.euler.project(Plain::ExactSolution<2>(0), flow.u);
        for (int level = 0; level < levels; ++level) {
            flag(flow, left_half(mesh), levels);
            flow.adapt();
            flow.euler.project(Plain::ExactSolution<2>(0), flow.u);
        }
    } else {
        flow.euler.set_wall_boundary(0);
        flow.euler.set_wall_boundary(1);
        flow.euler.project(Jump(problem == "tube"), flow.u);
    }

    const double end = settings.get_double("end");
    const Totals first = totals(flow);
    Totals now;
    double time = 0, largest_rate = -std::numeric_limits<double>::infinity(), largest_gain = largest_rate;
    int steps = 0, adapted = 0;
    for (;;) {
        flow.euler.apply(time, flow.u, flow.rate);
        if ((now = totals(flow)).faults > 0)
            break;
        largest_rate = std::max(largest_rate, now.entropy_rate / now.entropy_scale);
        if (time >= end)
            break;
        if constexpr (with_ecav)
            if (levels > 0 && !smooth && steps == adapted + every) {
                flag(flow, flow.roughness() /= settings.get_double("threshold"), levels);
                flow.adapt();
                largest_gain = std::max(largest_gain, (totals(flow).entropy - now.entropy) / now.mass);
                adapted = steps;
                continue;
            }
        const double step = std::min(settings.get_double("courant") * flow.stable_step(), end - time);
        flow.advance(time, step);
        time = step == end - time ? end : time + step;
        ++steps;
    }

    out << (now.faults > 0 ? "blew up" : "finished") << " at t = " << time << " after " << steps << " steps\n"
        << "largest relative entropy rate " << std::setprecision(15) << largest_rate << '\n';
    if (now.faults > 0)
        return 3;
    if (smooth)
        out << "L2 error " << flow.euler.compute_errors(Plain::ExactSolution<2>(end), flow.u)[0] << '\n';
    else
        out << "relative change of mass " << now.mass / first.mass - 1 << " and of energy "
            << now.energy / first.energy - 1 << '\n';
    if (adapted > 0)
        out << "final elements " << mesh.n_global_active_cells() << "\nlargest entropy gain of a transfer "
            << largest_gain << '\n';
    if (!settings.get("table").empty())
        write_table(flow, settings.get("table"));
    return 0;
}

void declare(ParameterHandler &settings) {
    settings.declare_entry("ecav", "on", Patterns::Selection("on|off"));
    settings.declare_entry("problem", "tube", Patterns::Selection("tube|blast|vortex"));
    settings.declare_entry("cells", "32", Patterns::Integer(2, 4096), "Along x, before refinement.");
    settings.declare_entry("levels", "0", Patterns::Integer(0, 6), "How often a cell may be halved.");
    settings.declare_entry("every", "5", Patterns::Integer(1), "The steps between adaptations.");
    settings.declare_entry("threshold", "1e-5", Patterns::Double(1e-16), "Refine where the indicator is above this.");
    settings.declare_entry("end", "0.2", Patterns::Double(0, 1e6));
    settings.declare_entry("courant", "1", Patterns::Double(1e-6, 10), "A factor on the tutorial's step.");
    settings.declare_entry("table", "", Patterns::Anything(), "A path for points. Each process appends its number.");
}

} // namespace

int main(int argc, char **argv) {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    ParameterHandler settings;
    declare(settings);
    return run_with(arguments, settings, [&](std::ostream &out) {
        return settings.get("ecav") == "on" ? run<true>(settings, out) : run<false>(settings, out);
    });
}
