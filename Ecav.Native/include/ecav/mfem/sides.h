// The faces of an MFEM mesh as each of their elements sees them, at the points where NonlinearForm evaluates the flux.
#pragma once

#include <ecav/mfem/rules.h>

#include <ecav/halo.h>

#include <array>

namespace ecav::internal::for_mfem {

using Triple = std::array<double, 3>;

struct SidePoint {
    /// In the element, with the weight that ecav_element wants, and with its index in the face's rule.
    mfem::IntegrationPoint reference;

    Triple position{}, weighted_normal{};

    /// The same for points that differ by round-off.
    std::array<long long, 3> key() const {
        return {std::llround(reference.x * 0x1p30), std::llround(reference.y * 0x1p30),
                std::llround(reference.z * 0x1p30)};
    }

    bool operator<(const SidePoint &other) const { return key() < other.key(); }
};

/// A face of an element, or the part of one that a finer neighbour covers.
struct Side {
    /// MFEM's number for the face, and its Elem1No and Elem2No. The flux is evaluated from the first.
    int face, first, second;
    bool is_first;

    ecav_neighbour neighbour;

    /// Outward from the reference element, with 1 as its largest component.
    Triple normal{};

    /// Sorted, as an element's sides are, so that the orientation of a face makes no other reference element.
    std::vector<SidePoint> points;

    bool operator<(const Side &other) const { return std::tie(normal, points) < std::tie(other.normal, other.points); }
};

class Sides {
  public:
    Sides(mfem::Mesh &mesh, const Rules &rules, Halo &halo)
        : by_element(mesh.GetNE()), rules(rules), dimension(mesh.Dimension()) {
        for (int face = 0; face < mesh.GetNumFaces(); ++face) {
            const mfem::Mesh::FaceInformation kind = mesh.GetFaceInformation(face);
            if (kind.IsBoundary())
                add(face, *mesh.GetFaceElementTransformations(face), true, {ECAV_BOUNDARY, 0, 0});
            else if (mfem::FaceElementTransformations *map = mesh.GetInteriorFaceTransformations(face)) {
                add(face, *map, true, {ECAV_CELL, map->Elem2No, 0});
                add(face, *map, false, {ECAV_CELL, map->Elem1No, 0});
            }
        }
        add_shared(mesh, halo);
        for (std::vector<Side> &sides : by_element)
            std::sort(sides.begin(), sides.end());
        for (std::vector<Side> &sides : by_element)
            for (Side &side : sides)
                if (side.neighbour.kind == ECAV_CELL) {
                    const Side *other = by_element[side.neighbour.index].data();
                    for (; other->face != side.face || other->is_first == side.is_first; ++other)
                        ++side.neighbour.face;
                }
    }

    std::vector<std::vector<Side>> by_element;

  private:
    void add_shared([[maybe_unused]] mfem::Mesh &mesh, [[maybe_unused]] Halo &halo) {
#ifdef MFEM_USE_MPI
        auto *parallel = dynamic_cast<mfem::ParMesh *>(&mesh);
        if (!parallel)
            return;
        std::vector<HaloFace> names;
        for (int shared = 0; shared < parallel->GetNSharedFaces(); ++shared)
            names.push_back(name(*parallel, parallel->GetSharedFace(shared)));
        const std::map<HaloFace, int32_t> numbers = halo.number(std::set<HaloFace>(names.begin(), names.end()));
        for (int shared = 0; shared < parallel->GetNSharedFaces(); ++shared) {
            mfem::FaceElementTransformations &map = *parallel->GetSharedFaceTransformations(shared);
            if (!is_symmetric(rules.face(map.GetGeometryType()), map.GetGeometryType()))
                throw Error("face points do not meet: the face rule is not symmetric, so two processes evaluate their "
                            "common face at different points. Choose another order_offset.");
            add(parallel->GetSharedFace(shared), map, true, {ECAV_HALO, numbers.at(names[shared]), 0});
        }
#endif
    }

#ifdef MFEM_USE_MPI
    /// The other process, and then each side, that of the lower process first. A side is its element's place among
    /// those that MFEM sends across, which both processes know, and the element's number for the face.
    using HaloFace = std::tuple<int, std::pair<int, int>, std::pair<int, int>>;

    static HaloFace name(const mfem::ParMesh &mesh, int face) {
        const auto [own, other] = mesh.GetFaceInformation(face).element;
        const mfem::Array<int> &starts = mesh.face_nbr_elements_offset;
        const int group = std::upper_bound(starts.begin(), starts.end(), other.index) - starts.begin() - 1;
        const int *sent = mesh.send_face_nbr_elements.GetRow(group), process = mesh.GetFaceNbrRank(group);
        const int place = std::find(sent, sent + mesh.send_face_nbr_elements.RowSize(group), own.index) - sent;
        const std::pair here{place, own.local_face_id}, there{other.index - starts[group], other.local_face_id};
        return mesh.GetMyRank() < process ? HaloFace{process, here, there} : HaloFace{process, there, here};
    }
#endif

    /// Out of the first element, and as long as the face is large. `map` must be at its point.
    Triple normal_of(mfem::ElementTransformation &map, const mfem::IntegrationPoint &in_first) const {
        Triple normal{2 * in_first.x - 1, 0, 0};
        if (mfem::Vector components(normal.data(), dimension); dimension > 1)
            mfem::CalcOrtho(map.Jacobian(), components);
        return normal;
    }

    void add(int face, mfem::FaceElementTransformations &map, bool is_first, const ecav_neighbour &neighbour) {
        const Rule &rule = rules.face(map.GetGeometryType());
        if (!is_positive(rule))
            throw Error("weights: the face rule has a weight that is not positive. Choose another order_offset.");
        Side side{face, map.Elem1No, map.Elem2No, is_first, neighbour, {}, std::vector<SidePoint>(rule.Size())};
        const double sign = is_first ? 1 : -1;

        mfem::IsoparametricTransformation &embedding = (is_first ? map.Loc1 : map.Loc2).Transf;
        map.SetAllIntPoints(&rule[0]);
        embedding.SetIntPoint(&rule[0]);
        const mfem::IntegrationPoint &in_element = is_first ? map.GetElement1IntPoint() : map.GetElement2IntPoint();
        const Triple scaled = normal_of(embedding, in_element);
        const double share = std::max({std::abs(scaled[0]), std::abs(scaled[1]), std::abs(scaled[2])});
        for (int i = 0; i < dimension; ++i)
            side.normal[i] = std::round((dimension > 1 ? sign : 1) * scaled[i] / share);

        for (int q = 0; q < rule.Size(); ++q) {
            SidePoint &point = side.points[q];
            map.SetAllIntPoints(&rule[q]);
            point.reference.Init(q);
            point.reference.Set(&in_element.x, dimension);
            point.reference.weight = share * rule[q].weight;
            point.weighted_normal = normal_of(map, map.GetElement1IntPoint());
            for (double &component : point.weighted_normal)
                component *= sign * rule[q].weight;

            // Through the element, because a periodic face lies in two places.
            mfem::Vector position(point.position.data(), dimension);
            (is_first ? map.Elem1 : map.Elem2)->Transform(in_element, position);
        }
        std::sort(side.points.begin(), side.points.end());
        by_element[is_first ? map.Elem1No : map.Elem2No].push_back(std::move(side));
    }

    const Rules &rules;
    const int dimension;
};

} // namespace ecav::internal::for_mfem
