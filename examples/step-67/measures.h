// What a run reports. It owes nothing to the plugin, so it judges both operators alike.
#pragma once

#include "../dealii/gas.h"
#include "flow.h"

struct Totals {
    double mass, energy, entropy;

    /// (du/dt, v), and the integral of the density times the wave speed over the cell size, which is its scale.
    double entropy_rate, entropy_scale;

    /// The points where density or pressure is not positive, or du/dt is not finite.
    double faults;
};

/// Calls `visit` with each point's cell, position, weight, u and du/dt, by the rule of the mass matrix.
template <typename Flow, typename Visit> void for_each_point(const Flow &flow, const Visit &visit) {
    using namespace dealii;
    const FiniteElement<2> &fe = flow.dofs.get_fe();
    FEValues<2> points(flow.mapping, fe.base_element(0), QGauss<2>(degree + 1),
                       update_values | update_JxW_values | update_quadrature_points);
    Vector<double> u(fe.n_dofs_per_cell()), rate(u);
    for (const auto &cell : flow.dofs.active_cell_iterators())
        if (cell->is_locally_owned()) {
            points.reinit(Mesh::cell_iterator(cell));
            cell->get_dof_values(flow.u, u);
            cell->get_dof_values(flow.rate, rate);
            for (const unsigned int q : points.quadrature_point_indices()) {
                State<2> state, change;
                for (unsigned int n = 0; n < u.size(); ++n) {
                    const auto [variable, i] = fe.system_to_component_index(n);
                    state[variable] += points.shape_value(i, q) * u[n];
                    change[variable] += points.shape_value(i, q) * rate[n];
                }
                visit(cell, points.quadrature_point(q), points.JxW(q), state, change);
            }
        }
}

template <typename Flow> Totals totals(const Flow &flow) {
    double sums[6] = {};
    for_each_point(flow, [&](const auto &cell, const auto &, double weight, const State<2> &u, const State<2> &rate) {
        const Gas<2> gas = Gas<2>::of(u);
        const double s = std::log(gas.pressure) - heat_ratio * std::log(gas.density);
        sums[0] += weight * u[0];
        sums[1] += weight * u[3];
        sums[2] -= weight * u[0] * s / (heat_ratio - 1);
        sums[3] += weight * (gas.entropy_variables() * rate);
        sums[4] += weight * u[0] * (gas.velocity.norm() + gas.sound_speed()) / cell->minimum_vertex_distance();
        sums[5] += !(gas.density > 0 && gas.pressure > 0 && std::isfinite(rate.norm_square()));
    });
    dealii::Utilities::MPI::sum(sums, MPI_COMM_WORLD, sums);
    return {sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]};
}
