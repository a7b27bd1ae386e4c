// Usage: peer gauss|lobatto|ecav 2|3 CELLS rate|stage|limited. For each number on its input it evaluates the right-hand
// side, or takes a Runge-Kutta stage of length zero, that often on a periodic box of that dimension. It prints the
// median time in nanoseconds per node.
#include <deal.II/grid/grid_tools.h>
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

#include <gauss.h>
#include <lobatto.h>
#include <with_ecav.h>

#include <algorithm>
#include <chrono>

using namespace dealii;

template <int dim> struct Wave : Function<dim> {
    Wave() : Function<dim>(dim + 2) {}

    double value(const Point<dim> &x, const unsigned int component) const override {
        const double density = 1 + 0.5 * std::sin(9 * numbers::PI * x[0]) * std::cos(7 * numbers::PI * x[1]);
        return component == 0 ? density : component <= dim ? 0.2 * density : 2.5 + 0.02 * dim * density;
    }
};

template <int dim, typename Operator> int serve(const unsigned int cells, const std::string &work) {
    Triangulation<dim> mesh;
    GridGenerator::hyper_cube(mesh, -1, 1, true);
    std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
    for (int axis = 0; axis < dim; ++axis)
        GridTools::collect_periodic_faces(mesh, 2 * axis, 2 * axis + 1, axis, pairs);
    mesh.add_periodicity(pairs);
    mesh.refine_global(static_cast<unsigned int>(std::lround(std::log2(cells))));

    const FESystem<dim> element(FE_DGQ<dim>(3), dim + 2);
    const MappingQ<dim> mapping(1);
    DoFHandler<dim> unknowns(mesh);
    unknowns.distribute_dofs(element);

    TimerOutput timer(std::cerr, TimerOutput::never, TimerOutput::wall_times);
    Operator euler(timer);
    euler.reinit(mapping, unknowns);
    LinearAlgebra::distributed::Vector<double> state, rate, next;
    euler.initialize_vector(state);
    euler.initialize_vector(rate);
    euler.initialize_vector(next);
    euler.project(Wave<dim>(), state);

    for (std::size_t count = 0; std::cin >> count && count > 0;) {
        std::vector<double> times(count);
        for (double &time : times) {
            const auto start = std::chrono::steady_clock::now();
            if (work != "rate") // With the factor 0 the tutorial would skip an update.
                euler.perform_stage(0, 0, 1e-300, state, rate, state, next);
            else
                euler.apply(0, state, rate);
            if constexpr (std::is_same_v<Operator, WithEcav::EulerOperator<dim, 3, 5>>)
                if (work == "limited")
                    euler.plugin->limit(next);
            time = std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
        }
        if (!std::isfinite(rate.l2_norm()))
            return 1;
        std::sort(times.begin(), times.end());
        std::cout << times[count / 2] / (unknowns.n_dofs() / (dim + 2)) << std::endl;
    }
    return 0;
}

template <template <int, int, int> class Operator, int points> int serve(const std::vector<std::string> &given) {
    return (given[1] == "3" ? serve<3, Operator<3, 3, points>> : serve<2, Operator<2, 3, points>>)(std::stoi(given[2]),
                                                                                                   given[3]);
}

int main(int argc, char **argv) {
    static_assert(VectorizedArray<double>::size() == std::max(1, BITS / 64), "The width has not taken effect.");
    static_assert(Gauss::fe_degree == 3 && Lobatto::n_q_points_1d == 4, "The tutorial's text has changed.");
    const std::vector<std::string> given(argv + 1, argv + argc);
    if (given.size() != 4) {
        std::cerr << "Usage: peer gauss|lobatto|ecav 2|3 CELLS rate|stage|limited\n";
        return 2;
    }

    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    return given[0] == "lobatto" ? serve<Lobatto::EulerOperator, 4>(given)
           : given[0] == "ecav"  ? serve<WithEcav::EulerOperator, 5>(given)
                                 : serve<Gauss::EulerOperator, 5>(given);
}
