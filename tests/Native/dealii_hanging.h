// The checks of dealii_checks.cc on locally refined meshes. For Burgers' equation the projected states are the traces.
#pragma once

#include "space.h"

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <ecav/dealii/transfer.h>

#include <iostream>

/// Halves the cells whose centres lie in a half space, which differs from round to round.
template <int dim> void refine_some(dealii::Triangulation<dim> &mesh, int round) {
    for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() && cell->center()[round % dim] + 0.3 * cell->center()[dim - 1] > 0.35)
            cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
}

/// A box that is periodic, or a shell whose curved cells meet turned.
template <int dim> void print_hanging(bool shell) {
    using namespace dealii;
    Space<dim> space(Element::gauss, 2);
    shell ? space.make_shell(2) : space.make_box(1, 3, true);

    // On so few hexes, children that followed the sphere would leave gaps of several per cent.
    if (dim == 3)
        space.mesh->reset_all_manifolds();
    for (int round = 0; round < 4 - dim; ++round)
        refine_some(*space.mesh, round);
    DoFHandler<dim> dofs(*space.mesh);
    dofs.distribute_dofs(*space.basis);
    ecav::DealiiPlugin<dim> plugin(ecav::Burgers{}, dofs, *space.mapping, space.volume_rule, space.face_rule);
    LinearAlgebra::distributed::Vector<double> u(dofs.locally_owned_dofs(), MPI_COMM_WORLD), moments(u);
    for (const auto i : dofs.locally_owned_dofs())
        u[i] = std::sin(1.0 + double(i) * i);
    plugin.project(u);
    plugin.add_viscous_moments(moments);

    // Each point is met from both sides, so that the integral of inner * outer^2 is that of inner^2 * outer.
    FEFaceValues<dim> whole(*space.mapping, *space.basis, space.face_rule, update_values);
    FESubfaceValues<dim> part(*space.mapping, *space.basis, space.face_rule, update_values);
    std::vector<double> traces(space.face_rule.size());
    std::vector<std::array<double, 1>> inner(traces.size()), outer(inner);
    double produced = 0, miss = 0, asymmetry = 0, pieces = 0;
    const auto compare = [&](const FEValuesBase<dim> &points) {
        points.get_function_values(u, traces);
        for (unsigned int q = 0; q < traces.size(); ++q) {
            miss += std::abs(inner[q][0] - traces[q]);
            asymmetry += space.face_rule.weight(q) * inner[q][0] * outer[q][0] * (outer[q][0] - inner[q][0]);
        }
    };
    for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned()) {
            produced -= std::min(plugin.residual(cell), 0.0);
            for (const unsigned int f : cell->face_indices())
                if ((cell->at_boundary(f) && shell) || cell->neighbor_or_periodic_neighbor(f)->is_active()) {
                    plugin.get_face_states(cell, f, inner, outer);
                    whole.reinit(cell, f);
                    compare(whole);
                } else
                    for (unsigned int piece = 0; piece < 1u << (dim - 1); ++piece, ++pieces) {
                        plugin.get_face_states(cell, f, piece, inner, outer);
                        part.reinit(cell, f, piece);
                        compare(part);
                    }
        }

    double sums[] = {produced, miss, asymmetry, pieces};
    Utilities::MPI::sum(sums, MPI_COMM_WORLD, sums);
    const double removed = -(u * moments), mass = moments.mean_value() * moments.size() / moments.l1_norm();
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cout << "produced " << sums[0] << " removed " << removed << " mass " << mass << " traces " << sums[1]
                  << " asymmetry " << sums[2] << " pieces " << sums[3] << '\n';
}

/// On a serial line, a transfer that has been spoilt by doubling every cell's deviation from its mean.
inline void print_transfer() {
    using namespace dealii;
    Triangulation<1> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 2);
    mesh.refine_global(1);
    DoFHandler<1> dofs(mesh);
    const FE_DGQ<1> basis(1);
    const auto on_mesh = [&](const auto &value, Vector<double> &u) {
        dofs.distribute_dofs(basis);
        u.reinit(dofs.n_dofs());
        for (const auto &cell : dofs.active_cell_iterators())
            cell->set_dof_values(Vector<double>{value(cell, 0), value(cell, 1)}, u);
        return std::make_unique<ecav::DealiiPlugin<1>>(ecav::Burgers{}, dofs, MappingQ<1>(1), QGauss<1>(2),
                                                       QGauss<0>(1));
    };
    Vector<double> u;
    auto plugin = on_mesh([](const auto &cell, int end) { return cell->vertex(end)[0]; }, u);
    ecav::DealiiEntropyTransfer<1> entropy(mesh, *plugin, u);
    for (const auto &cell : mesh.active_cell_iterators())
        cell->center()[0]<0.5 ? cell->set_coarsen_flag() : cell->center()[0]> 0.75 ? cell->set_refine_flag() : void();
    mesh.execute_coarsening_and_refinement();
    plugin = on_mesh([](const auto &cell, int end) { return 2 * cell->vertex(end)[0] - cell->center()[0]; }, u);
    std::cout << "excess " << entropy.limit(*plugin, u);
    for (const double value : u)
        std::cout << " u " << value;
    std::cout << '\n';
}
