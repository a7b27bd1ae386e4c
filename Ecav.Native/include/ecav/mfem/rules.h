// The quadrature rules of a solver written with MFEM.
#pragma once

#include <mfem.hpp>

#include <ecav/calls.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

namespace ecav {

/// How the solver integrates. The plugin copies nothing, so the rules must outlive it.
struct MfemScheme {
    /// HyperbolicFormIntegrator's IntOrderOffset: at degree p, its rules have the order 2p plus this.
    int order_offset = 0;

    /// Only for a solver that has set a rule of its own on the integrator of its volume term, of its faces or of its
    /// mass matrix. Its elements must then all have one shape.
    const mfem::IntegrationRule *volume_rule = nullptr, *face_rule = nullptr, *mass_rule = nullptr;

    /// For any other volume term, such as an interpolated flux. Each evaluation then calls give_volume_moments().
    bool own_volume_term = false;
};

namespace internal::for_mfem {

static_assert(std::is_same_v<mfem::real_t, double>, "Ecav needs an MFEM that is built in double precision.");

using Rule = mfem::IntegrationRule;
using Shape = mfem::Geometry::Type;

inline bool coincide(const mfem::IntegrationPoint &a, const mfem::IntegrationPoint &b, int dimension) {
    return (dimension < 1 || std::abs(a.x - b.x) < 1e-10) && (dimension < 2 || std::abs(a.y - b.y) < 1e-10) &&
           (dimension < 3 || std::abs(a.z - b.z) < 1e-10);
}

inline bool is_positive(const Rule &rule) {
    return std::all_of(rule.begin(), rule.end(), [](const auto &point) { return point.weight > 0; });
}

/// Whether a face's rule has the same points in every orientation. Two reflections generate them all.
inline bool is_symmetric(const Rule &rule, Shape shape) {
    const int dimension = mfem::Geometry::Dimension[shape];
    const auto has = [&](double x, double y, double weight) {
        mfem::IntegrationPoint image;
        image.Set2(x, y);
        return std::any_of(rule.begin(), rule.end(), [&](const auto &point) {
            return coincide(point, image, dimension) && std::abs(point.weight - weight) < 1e-12;
        });
    };
    return std::all_of(rule.begin(), rule.end(), [&](const auto &p) {
        return has(1 - p.x - (shape == mfem::Geometry::TRIANGLE ? p.y : 0), p.y, p.weight) &&
               (dimension < 2 || has(p.y, p.x, p.weight));
    });
}

/// Gauss points on a cube that is collapsed into the tetrahedron. The weights are positive at any order.
inline Rule collapsed_tetrahedron(int order) {
    Rule rule(mfem::IntRules.Get(mfem::Geometry::CUBE, order + 2));
    for (mfem::IntegrationPoint &p : rule)
        p.Set(p.x * (1 - p.y) * (1 - p.z), p.y * (1 - p.z), p.z, p.weight * (1 - p.y) * (1 - p.z) * (1 - p.z));
    return rule;
}

class Rules {
  public:
    Rules(const MfemScheme &scheme, int degree) : scheme(scheme), degree(degree) {}

    /// MassIntegrator's default rule is exact. Where it has a negative weight, a stronger one gives the same matrix.
    const Rule &mass(const mfem::ElementTransformation &element) {
        if (scheme.mass_rule)
            return *scheme.mass_rule;
        const int order = 2 * degree + element.OrderW();
        for (const int stronger : {order, order + 1})
            if (const Rule &rule = mfem::IntRules.Get(element.GetGeometryType(), stronger); is_positive(rule))
                return rule;
        if (element.GetGeometryType() != mfem::Geometry::TETRAHEDRON)
            throw Error("MFEM has no rule of order " + std::to_string(order) + " with positive weights for the mass.");
        if (!collapsed.count(order))
            collapsed.emplace(order, collapsed_tetrahedron(order));
        return collapsed.at(order);
    }

    /// Null if the library needs no second rule.
    const Rule *flux(const mfem::ElementTransformation &element) {
        const Rule &rule = scheme.volume_rule ? *scheme.volume_rule : standard(element.GetGeometryType());
        return scheme.own_volume_term || &rule == &mass(element) ? nullptr : &rule;
    }

    const Rule &face(Shape shape) const { return scheme.face_rule ? *scheme.face_rule : standard(shape); }

    /// Every face is filled up to this, on all processes, so that their messages have one layout.
    int points_per_face(const mfem::Mesh &mesh) const {
        if (mesh.Dimension() < 3)
            return face(mesh.Dimension() == 1 ? mfem::Geometry::POINT : mfem::Geometry::SEGMENT).Size();
        const int shapes = mesh.MeshGenerator();
        return std::max(shapes & (simplices | prisms) ? face(mfem::Geometry::TRIANGLE).Size() : 0,
                        shapes & (boxes | prisms) ? face(mfem::Geometry::SQUARE).Size() : 0);
    }

    void check(const mfem::Mesh &mesh) const {
        const int shapes = mesh.MeshGenerator();
        if (shapes & pyramids)
            throw Error("Pyramids are not supported: no rule integrates their rational functions by parts.");
        if (scheme.order_offset < 0)
            throw Error("quadrature too weak: order_offset must not be negative.");
        if (((scheme.volume_rule || scheme.mass_rule) && (shapes & (shapes - 1))) ||
            (scheme.face_rule && mesh.Dimension() == 3 && shapes != simplices && shapes != boxes))
            throw Error("One rule cannot serve a mesh with several shapes. Give order_offset alone.");
    }

  private:
    /// The bits of Mesh::MeshGenerator, which all processes agree on.
    static constexpr int simplices = 1, boxes = 2, prisms = 4, pyramids = 8;

    const Rule &standard(Shape shape) const { return mfem::IntRules.Get(shape, 2 * degree + scheme.order_offset); }

    MfemScheme scheme;
    int degree;
    std::map<int, Rule> collapsed;
};

} // namespace internal::for_mfem
} // namespace ecav
