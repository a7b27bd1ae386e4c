// What a run reports. It owes nothing to the plugin, so it judges runs with and without it alike.
#pragma once

#include "problems.h"
#include "space.h"

#include <limits>

/// Calls `visit` with the map at each point of the mass matrix's rule, or of a stronger one, and the point's weight.
template <typename Visit> void for_each_point(const Space &space, int extra_order, const Visit &visit) {
    for (int e = 0; e < space.mesh->GetNE(); ++e) {
        mfem::IsoparametricTransformation map;
        space.mesh->GetElementTransformation(e, &map);
        const int order = 2 * space.collection.GetOrder() + map.OrderW() + extra_order;
        for (const mfem::IntegrationPoint &point : mfem::IntRules.Get(map.GetGeometryType(), order)) {
            map.SetIntPoint(&point);
            visit(map, point.weight * map.Weight());
        }
    }
}

inline mfem::Vector value_at(const mfem::GridFunction &field, mfem::ElementTransformation &map) {
    mfem::Vector value;
    field.GetVectorValue(map.ElementNo, map.GetIntPoint(), value);
    return value;
}

inline mfem::Vector position(mfem::ElementTransformation &map) {
    mfem::Vector x;
    map.Transform(map.GetIntPoint(), x);
    return x;
}

struct Totals {
    double mass = 0, energy = 0, entropy = 0;
};

inline Totals totals(const Space &space, const mfem::GridFunction &u) {
    Totals own;
    for_each_point(space, 0, [&](mfem::ElementTransformation &map, double weight) {
        const mfem::Vector state = value_at(u, map);
        own.mass += weight * state[0];
        own.energy += weight * state[state.Size() - 1];
        own.entropy += weight * Gas::of(state).entropy();
    });
    return {over_processes(own.mass), over_processes(own.energy), over_processes(own.entropy)};
}

struct Health {
    /// Whether density and pressure are positive and du/dt is finite, everywhere.
    bool physical;

    /// (du/dt, v), over the integral of the density times the wave speed over the cell size.
    double entropy_rate;

    /// The least time that a wave takes to cross a cell.
    double crossing_time;
};

inline Health examine(const Space &space, const mfem::GridFunction &u, const mfem::GridFunction &rate) {
    double faults = 0, entropy_rate = 0, scale = 0, crossing_time = std::numeric_limits<double>::max();
    for_each_point(space, 0, [&](mfem::ElementTransformation &map, double weight) {
        const Gas gas = Gas::of(value_at(u, map));
        const double change = gas.entropy_rate(value_at(rate, map));
        const double size = map.Jacobian().CalcSingularvalue(map.GetDimension() - 1);
        faults += !(gas.density > 0 && gas.pressure > 0 && std::isfinite(change));
        entropy_rate += weight * change;
        scale += weight * gas.density * gas.wave_speed() / size;
        crossing_time = std::min(crossing_time, size / gas.wave_speed());
    });
    return {over_processes(faults) == 0, over_processes(entropy_rate) / over_processes(scale),
            over_processes(crossing_time, MPI_MIN)};
}

/// The L2 distance from a smooth problem's flow, over all variables.
inline double distance(const Space &space, const mfem::GridFunction &u, const Problem &problem, double time) {
    double sum = 0;
    for_each_point(space, 4, [&](mfem::ElementTransformation &map, double weight) {
        mfem::Vector exact(u.VectorDim());
        problem.flow(time, position(map)).write(exact);
        sum += weight * exact.DistanceSquaredTo(value_at(u, map));
    });
    return std::sqrt(over_processes(sum));
}
