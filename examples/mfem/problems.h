// The flows that the example runs, and their meshes.
#pragma once

#include "gas.h"

#include <functional>
#include <stdexcept>
#include <string>

struct Problem {
    /// The box is centred on the origin. Its cells are cubes, and `across` of them span each axis but the first. Zero
    /// means as many as along the first.
    double length;
    int across;
    bool periodic;
    double end;

    /// By time and position. Only a smooth flow is given after t = 0. The others are taken at the cells' centres.
    std::function<Gas(double, const mfem::Vector &)> flow;
    bool smooth;
};

/// An isentropic vortex around the third axis, which drifts along the first two.
inline Gas vortex(double time, const mfem::Vector &at) {
    const double x = std::remainder(at[0] - time, 16), y = std::remainder(at[1] - time / 2, 16);
    const double swirl = 0.6 * std::exp((1 - x * x - y * y) / 2);
    const double temperature = 1 - (heat_ratio - 1) / heat_ratio * swirl * swirl / 2;
    const double density = std::pow(temperature, 1 / (heat_ratio - 1));
    return {density, density * temperature, {1 - y * swirl, 0.5 + x * swirl, 0}};
}

inline Problem problem_named(const std::string &name) {
    const auto tube = [](double, const mfem::Vector &x) { return x[0] < 0 ? Gas{1, 1} : Gas{0.125, 0.1}; };
    const auto blast = [](double, const mfem::Vector &x) { return x.Norml2() < 0.4 ? Gas{1, 1} : Gas{0.125, 0.1}; };
    if (name == "tube")
        return {1, 2, false, 0.2, tube, false};
    if (name == "blast")
        return {2, 0, false, 0.25, blast, false};
    if (name == "vortex")
        return {16, 0, true, 0.5, vortex, true};
    throw std::invalid_argument("The problem must be tube, blast or vortex, not " + name + ".");
}

/// A cube with its opposite sides joined.
inline mfem::Mesh joined(const mfem::Mesh &cube, double length) {
    std::vector<mfem::Vector> shifts(cube.Dimension(), mfem::Vector(cube.Dimension()));
    for (int i = 0; i < cube.Dimension(); ++i) {
        shifts[i] = 0.0;
        shifts[i][i] = length;
    }
    return mfem::Mesh::MakePeriodic(cube, cube.CreatePeriodicVertexMapping(shifts));
}

/// A curved mesh is quadratic. It keeps the sides of the box, and the plane x = 0, where they are.
inline mfem::Mesh make_mesh(const Problem &problem, const std::string &shape, int cells, bool curved) {
    if (shape != "quad" && shape != "triangle" && shape != "hex")
        throw std::invalid_argument("The shape must be quad, triangle or hex, not " + shape + ".");
    const int across = problem.across ? problem.across : cells, dimension = shape == "hex" ? 3 : 2;
    const double width = problem.length * across / cells, sizes[] = {problem.length, width, width};
    mfem::Mesh mesh =
        shape == "hex"
            ? mfem::Mesh::MakeCartesian3D(cells, across, across, mfem::Element::HEXAHEDRON, sizes[0], width, width)
            : mfem::Mesh::MakeCartesian2D(cells, across,
                                          shape == "quad" ? mfem::Element::QUADRILATERAL : mfem::Element::TRIANGLE,
                                          true, sizes[0], width);
    if (problem.periodic)
        mesh = joined(mesh, problem.length);
    if (curved)
        mesh.SetCurvature(2, problem.periodic);
    mfem::VectorFunctionCoefficient place(dimension, [&](const mfem::Vector &from, mfem::Vector &to) {
        to = from;
        for (int i = 0; i < dimension; ++i)
            to[i] -= sizes[i] / 2;
        const double bend = 0.04 * width * std::sin(2 * M_PI * to[0] / sizes[0]) * std::cos(M_PI * to[1] / width);
        for (int i = 0; curved && i < 2; ++i)
            to[i] += bend;
    });
    mesh.Transform(place);
    return mesh;
}
