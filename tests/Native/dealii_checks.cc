// Drives the deal.II plugin for DealiiTests.fs, which judges what this prints.
#include "dealii_hanging.h"
#include "measures.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <fstream>
#include <iomanip>
#include <iostream>

using namespace dealii;

namespace {

/// It jumps from cell to cell, and does not depend on how the cells are numbered or shared out.
template <int dim> Gas<dim> rough(const Point<dim> &x, const Point<dim> &centre) {
    const auto wave = [&](int k) {
        double phase = k;
        for (int i = 0; i < dim; ++i)
            phase += (2 + k + 1.3 * i) * x[i] + (17 + 5 * i) * centre[i];
        return 0.2 * std::sin(phase);
    };
    Gas<dim> gas{1 + wave(0), 1 + wave(1), {}};
    for (int i = 0; i < dim; ++i)
        gas.velocity[i] = 0.1 + wave(2 + i);
    return gas;
}

/// DealiiTests.fs bends its mesh in the same way.
template <int dim> void bend(Space<dim> &space) {
    auto bent = std::make_unique<MappingQCache<dim>>(2);
    const auto moved = [](const typename Triangulation<dim>::cell_iterator &, const Point<dim> &x) {
        Point<dim> y = x;
        for (int i = 0; i < dim; ++i)
            y[i] += 0.06 * std::sin(numbers::PI * (x[0] + x[1] + 0.3 * i));
        return y;
    };
    bent->initialize(MappingQ<dim>(2), *space.mesh, moved, false);
    space.mapping = std::move(bent);
}

/// Writes a line for each cell of a box: at each volume point its position, u and du/dt. Each process has its own file.
template <int dim> void write_rate(const std::vector<std::string> &given) {
    const std::string &element = given.at(2), &path = given.at(7);
    Space<dim> space(element == "gauss"     ? Element::gauss
                     : element == "lobatto" ? Element::lobatto
                                            : Element::triangle,
                     std::stoi(given.at(3)));
    space.make_box(1, std::stoi(given.at(4)), given.at(5) == "periodic");
    if (given.at(6) == "bent")
        bend(space);
    Solver<dim> solver(space);
    solver.switch_on();
    const Field u = solver.project(rough<dim>), rate = solver.rate(u);

    std::ofstream file(path + std::to_string(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)));
    FEValues<dim> points(*space.mapping, *space.basis, space.volume_rule, update_values | update_quadrature_points);
    for (const auto &cell : solver.owned_cells) {
        points.reinit(typename Solver<dim>::TriaCell(cell));
        const auto states = solver.evaluate(cell, points, u), rates = solver.evaluate(cell, points, rate);
        file << std::setprecision(17) << solver.plugin->viscosity(cell) << ' ' << solver.plugin->residual(cell);
        for (const unsigned int q : points.quadrature_point_indices())
            file << ' ' << points.quadrature_point(q) << ' ' << states[q] << ' ' << rates[q];
        file << '\n';
    }
}

/// Two cubes, whose rate must not depend on how either is turned.
void print_orientations() {
    // In this direction both cubes produce entropy, and so both have viscosity.
    const auto reversed = [](const Point<3> &x, const Point<3> &centre) {
        Gas<3> gas = rough(x, centre);
        gas.velocity *= -1;
        return gas;
    };
    for (int turn = 0; turn < 16; ++turn) {
        Space<3> space(Element::gauss, 2);
        space.mesh = std::make_unique<Triangulation<3>>();
        GridGenerator::non_standard_orientation_mesh(*space.mesh, turn & 1, turn & 2, turn & 4, turn & 8);
        Solver<3> solver(space);
        solver.switch_on();
        const Field u = solver.project(reversed), rate = solver.rate(u);
        std::cout << "rate "
                  << distance<3>(solver, rate,
                                 [](auto &, auto &) {
                                     return Gas<3>{1, 1, {}};
                                 })
                  << " viscosity "
                  << solver.plugin->viscosity(solver.owned_cells[0]) + solver.plugin->viscosity(solver.owned_cells[1])
                  << '\n';
    }
}

/// The example's own entropy rate and the plugin's, with the coefficients numbered by cell and then by component.
void print_entropy_rates() {
    for (const bool by_component : {false, true}) {
        Space<2> space(Element::gauss, 2);
        space.make_shell(2);
        Solver<2> solver(space);
        if (by_component)
            DoFRenumbering::component_wise(solver.dofs);
        solver.switch_on();
        const Field u = solver.project(rough<2>), rate = solver.rate(u);
        std::cout << "entropy " << examine(solver, u, rate).entropy_rate << " entropy "
                  << solver.plugin->check_entropy(u, rate).rate << '\n';
    }
}

/// Curved hexes that meet turned. On them LDG's switch depends on the partition, and BR-1 has none.
void print_shell() {
    Space<3> space(Element::gauss, 2);
    space.make_shell(2);
    Solver<3> solver(space);
    ecav_options options = ECAV_DEFAULT_OPTIONS;
    options.gradient = ECAV_BR1;
    solver.plugin = std::make_unique<ecav::DealiiPlugin<3>>(ecav::Euler{}, solver.dofs, *space.mapping,
                                                            space.volume_rule, space.face_rule, options);
    const Field u = solver.project(rough<3>), rate = solver.rate(u);
    const double norm = distance<3>(solver, rate, rough<3>), br1 = solver.plugin->check_entropy(u, rate).rate;
    solver.switch_on();
    const double ldg = solver.plugin->check_entropy(u, solver.rate(u)).rate;
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cout << "norm " << norm << " entropy " << br1 << " entropy " << ldg << '\n';
}

/// For Burgers the entropy is u^2/2, so the viscous term must take away just what the residuals say was produced.
void print_burgers_balance() {
    Triangulation<1> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 7);
    DoFHandler<1> dofs(mesh);
    dofs.distribute_dofs(FE_DGQ<1>(3));
    ecav::DealiiPlugin<1> plugin(ecav::Burgers{}, dofs, MappingQ<1>(1), QGauss<1>(4), QGauss<0>(1));
    Vector<double> u(dofs.n_dofs()), moments(u);
    for (unsigned int i = 0; i < u.size(); ++i)
        u[i] = std::sin(1.0 + i * i);
    plugin.project(u);
    plugin.add_viscous_moments(moments);
    double produced = 0;
    for (const auto &cell : mesh.active_cell_iterators())
        produced -= std::min(plugin.residual(cell), 0.0);
    std::cout << "produced " << produced << " removed " << -(u * moments) << '\n';
}

/// One column of cells has a negative pressure at its leftmost points.
void print_limited() {
    Space<2> space(Element::gauss, 3);
    space.make_box(1, 5, false);
    Solver<2> solver(space);
    solver.switch_on();
    Field u = solver.project([](auto &x, auto &) { return Gas<2>{1, x[0] > -0.2 && x[0] < -0.15 ? -0.1 : 1, {}}; });
    std::cout << "physical " << examine(solver, u, solver.rate(u)).physical;
    std::cout << " changed " << solver.plugin->limit(u);
    std::cout << " physical " << examine(solver, u, solver.rate(u)).physical << '\n';
}

void print_refusals() {
    const auto attempt = [](const std::function<void(Space<2> &, DoFHandler<2> &)> &spoil, double gamma = 1.4) {
        Space<2> space(Element::gauss, 2);
        space.make_box(1, 6, false);
        DoFHandler<2> dofs(*space.mesh);
        dofs.distribute_dofs(FESystem<2>(*space.basis, 4));
        spoil(space, dofs);
        try {
            ecav::DealiiPlugin<2> plugin(ecav::Euler{gamma}, dofs, *space.mapping, space.volume_rule, space.face_rule);
            plugin.project(Vector<double>(3));
        } catch (const ecav::Error &error) {
            if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
                std::cout << error.what() << '\n';
        }
    };

    attempt([](Space<2> &, DoFHandler<2> &dofs) { dofs.distribute_dofs(FESystem<2>(FE_Q<2>(2), 4)); });
    attempt([](Space<2> &, DoFHandler<2> &dofs) { dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(2), 3)); });
    attempt([](Space<2> &, DoFHandler<2> &dofs) { DoFRenumbering::random(dofs); });
    attempt([](Space<2> &space, DoFHandler<2> &) { space.volume_rule = QGauss<2>(2); });
    attempt([](Space<2> &, DoFHandler<2> &) {}, 0.9);
    attempt([](Space<2> &, DoFHandler<2> &) {});
}

} // namespace

int main(int argc, char **argv) {
    const std::vector<std::string> given(argv + 1, argv + argc);
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    const std::map<std::string, std::function<void()>> checks = {
        {"rate", [&] { given.at(1) == "2" ? write_rate<2>(given) : write_rate<3>(given); }},
        {"orientations", print_orientations},
        {"entropy", print_entropy_rates},
        {"burgers", print_burgers_balance},
        {"shell", print_shell},
        {"hanging", [&] { (given.at(1) == "2" ? print_hanging<2> : print_hanging<3>)(given.at(2) == "shell"); }},
        {"transfer", print_transfer},
        {"limited", print_limited},
        {"refusals", print_refusals}};
    std::cout << std::setprecision(17);
    checks.at(given.at(0))();
}
