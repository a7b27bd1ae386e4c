// The small meshes and rough states of mfem_checks.cc.
#pragma once

#include "measures.h"

#include <set>
#include <string>

/// A shape, a degree, an order offset, and then words that switch features on.
struct Case {
    std::string shape;
    int degree, order_offset;
    std::set<std::string> words;

    bool has(const std::string &word) const { return words.count(word); }
    int dimension() const { return shape == "segment" ? 1 : shape == "quad" || shape == "triangle" ? 2 : 3; }
};

/// A number from -1 to 1 that jumps from element to element, and is the same under any partition.
inline double noise(mfem::Mesh &mesh, int element, int seed) {
    mfem::Vector centre;
    mesh.GetElementCenter(element, centre);
    double phase = seed;
    for (int i = 0; i < centre.Size(); ++i)
        phase += (41 + 17 * i + 7 * seed) * centre[i];
    return std::sin(phase);
}

inline mfem::Mesh unit_box(const Case &chosen) {
    using mfem::Element;
    if (chosen.shape == "segment")
        return mfem::Mesh::MakeCartesian1D(7);
    if (chosen.dimension() == 2) {
        const int cells = chosen.has("tiny") ? 1 : 4;
        return mfem::Mesh::MakeCartesian2D(cells, cells,
                                           chosen.shape == "quad" ? Element::QUADRILATERAL : Element::TRIANGLE, true);
    }
    const int cells = chosen.has("periodic") ? 3 : 2;
    return mfem::Mesh::MakeCartesian3D(cells, cells, cells,
                                       chosen.shape == "hex"     ? Element::HEXAHEDRON
                                       : chosen.shape == "tet"   ? Element::TETRAHEDRON
                                       : chosen.shape == "prism" ? Element::WEDGE
                                                                 : Element::PYRAMID);
}

/// Four hexes in a row, the last two of them cut into prisms, so that processes can hold different shapes.
inline mfem::Mesh hexes_and_prisms() {
    mfem::Mesh mesh(3, 20, 6);
    for (int i = 0; i < 5; ++i)
        for (int corner = 0; corner < 4; ++corner)
            mesh.AddVertex(i / 4.0, corner % 2, corner / 2);
    for (int a = 0, b = 4; a < 16; a += 4, b += 4)
        if (a < 8)
            mesh.AddHex(a, b, b + 1, a + 1, a + 2, b + 2, b + 3, a + 3);
        else {
            mesh.AddWedge(a, b, b + 1, a + 2, b + 2, b + 3);
            mesh.AddWedge(a, b + 1, a + 1, a + 2, b + 3, a + 3);
        }
    mesh.FinalizeMesh();
    return mesh;
}

inline mfem::Mesh mesh_of(const Case &chosen) {
    mfem::Mesh mesh = chosen.shape == "mixed" ? hexes_and_prisms() : unit_box(chosen);
    const int d = mesh.Dimension();
    if (chosen.has("periodic"))
        mesh = joined(mesh, 1);
    if (chosen.has("curved")) {
        mesh.SetCurvature(2, chosen.has("periodic"));
        mfem::VectorFunctionCoefficient bend(d, [d](const mfem::Vector &from, mfem::Vector &to) {
            to = from;
            for (int i = 0; i < d; ++i)
                to[i] += 0.02 * std::sin(2 * M_PI * (from.Sum() + 0.3 * i));
        });
        mesh.Transform(bend);
    }
    if (chosen.has("hanging") || chosen.has("anisotropic") || chosen.has("nonconforming"))
        mesh.EnsureNCMesh(true);

    // Two rounds, with no limit on the difference in level between neighbours.
    for (int round = 0; round < 2 && (chosen.has("hanging") || chosen.has("anisotropic")); ++round) {
        mfem::Array<mfem::Refinement> marked;
        for (int e = 0; e < mesh.GetNE(); ++e)
            if (noise(mesh, e, round) > (round ? 0.97 : 0.5))
                marked.Append(mfem::Refinement(e, chosen.has("hanging") ? 7 : 1 << round));
        mesh.GeneralRefinement(marked, 1);
    }
    return mesh;
}

inline Space space_of(const Case &chosen, int variables) {
    return Space(mesh_of(chosen), chosen.degree, variables,
                 chosen.has("bernstein") ? mfem::BasisType::Positive
                 : chosen.has("lobatto") ? mfem::BasisType::GaussLobatto
                                         : mfem::BasisType::GaussLegendre,
                 chosen.has("by-vdim") ? mfem::Ordering::byVDIM : mfem::Ordering::byNODES);
}

/// A uniform flow, plus `amplitude` times waves that differ from element to element.
inline void roughen(const Space &space, double amplitude, mfem::GridFunction &u) {
    mfem::Array<int> places;
    mfem::Vector x;
    const int variables = space.dofs->GetVDim();
    for (int e = 0; e < space.mesh->GetNE(); ++e) {
        const mfem::IntegrationRule &nodes = space.dofs->GetFE(e)->GetNodes();
        space.dofs->GetElementVDofs(e, places);
        for (int k = 0; k < variables; ++k) {
            const double phase = 3 * noise(*space.mesh, e, k), level = k == 0 ? 1 : k == variables - 1 ? 3 : 0.2 * k;
            for (int i = 0; i < nodes.Size(); ++i) {
                space.mesh->GetElementTransformation(e)->Transform(nodes[i], x);
                u[places[k * nodes.Size() + i]] = level + amplitude * std::sin(phase + (2 + k) * (x[0] + x.Sum()));
            }
        }
    }
}
