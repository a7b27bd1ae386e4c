// Where deal.II's cells meet. Each piece of a hanging face is a face to the library, and is called a facet here.
#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include <ecav/halo.h>

#include <algorithm>
#include <numeric>

namespace ecav::internal {

// The second argument picks the newer name where deal.II has it.
template <typename Dofs> auto communicator_of(const Dofs &dofs, int) -> decltype(dofs.get_mpi_communicator()) {
    return dofs.get_mpi_communicator();
}
template <typename Dofs> MPI_Comm communicator_of(const Dofs &dofs, long) { return dofs.get_communicator(); }

/// A whole face of an active cell.
template <int dim> struct CellFace {
    typename dealii::Triangulation<dim>::cell_iterator cell;
    unsigned int face;

    std::size_t index() const {
        return std::size_t(cell->active_cell_index()) * dealii::GeometryInfo<dim>::faces_per_cell + face;
    }

    bool on_boundary() const { return cell->at_boundary(face) && !cell->has_periodic_neighbor(face); }

    bool meets_coarser() const {
        return dim > 1 &&
               (cell->at_boundary(face) ? cell->periodic_neighbor_is_coarser(face) : cell->neighbor_is_coarser(face));
    }

    /// The faces beyond it: none on the boundary, and several if it hangs.
    std::vector<CellFace> neighbours() const {
        if (on_boundary())
            return {};
        const bool periodic = cell->at_boundary(face);
        CellFace other{cell->neighbor_or_periodic_neighbor(face),
                       periodic ? cell->periodic_neighbor_face_no(face) : cell->neighbor_face_no(face)};
        while (dim == 1 && other.cell->has_children())
            other.cell = other.cell->child(other.face);
        if (other.cell->is_active())
            return {other};

        std::vector<CellFace> finer;
        for (unsigned int piece = 0; piece < other.cell->face(other.face)->n_children(); ++piece)
            finer.push_back({periodic ? cell->periodic_neighbor_child_on_subface(face, piece)
                                      : cell->neighbor_child_on_subface(face, piece),
                             other.face});
        if (finer.size() != 1u << (dim - 1) ||
            std::any_of(finer.begin(), finer.end(), [](const CellFace &fine) { return fine.cell->has_children(); }))
            throw Error("hanging face: face " + std::to_string(face) + " of cell " + cell->id().to_string() +
                        " must meet its halves, or in 3D its quarters. Refine isotropically.");
        return finer;
    }
};

template <int dim> dealii::Point<dim> centre_of(const std::vector<dealii::Point<dim>> &points) {
    return std::accumulate(points.begin(), points.end(), dealii::Point<dim>()) / double(points.size());
}

/// For each of some points the nearest of the others, once their centres coincide. That covers periodic faces.
template <int dim>
std::vector<unsigned int> pair_points(const std::vector<dealii::Point<dim>> &own,
                                      const std::vector<dealii::Point<dim>> &others) {
    const dealii::Tensor<1, dim> shift = centre_of(others) - centre_of(own);
    std::vector<unsigned int> partners;
    for (const dealii::Point<dim> &point : own) {
        const auto nearer = [x = point + shift](const dealii::Point<dim> &a, const dealii::Point<dim> &b) {
            return x.distance_square(a) < x.distance_square(b);
        };
        partners.push_back(std::min_element(others.begin(), others.end(), nearer) - others.begin());
    }
    return partners;
}

/// A facet of one cell, with its points in the order of FEFaceValues or FESubfaceValues.
template <int dim> struct Facet {
    unsigned int face;

    /// Which subface it is, or -1.
    int piece;

    /// Its cell is invalid on the boundary.
    CellFace<dim> beyond;

    dealii::Tensor<1, dim> reference_normal;

    /// The basis, by point and function.
    std::vector<double> values;

    std::vector<dealii::Point<dim>> positions;
    std::vector<dealii::Tensor<1, dim>> weighted_normals;
};

template <int dim> class FacetReader {
  public:
    FacetReader(const dealii::Mapping<dim> &mapping, const dealii::FiniteElement<dim> &basis,
                const dealii::Quadrature<dim - 1> &rule)
        : whole(mapping, basis, rule, flags) {}

    std::vector<Facet<dim>> facets_of(const typename dealii::Triangulation<dim>::cell_iterator &cell) {
        std::vector<Facet<dim>> facets;
        for (const unsigned int f : cell->face_indices()) {
            const std::vector<CellFace<dim>> beyond = CellFace<dim>{cell, f}.neighbours();
            if (beyond.size() <= 1)
                facets.push_back(read({cell, f}, beyond.empty() ? CellFace<dim>{} : beyond[0]));
            else if constexpr (dim > 1)
                add_pieces({cell, f}, beyond, facets);
        }
        return facets;
    }

  private:
    static inline const dealii::UpdateFlags flags = dealii::update_values | dealii::update_quadrature_points |
                                                    dealii::update_normal_vectors | dealii::update_JxW_values |
                                                    dealii::update_jacobians;

    Facet<dim> read(const CellFace<dim> &own, const CellFace<dim> &beyond) {
        whole.reinit(own.cell, own.face);
        return read(whole, {own.face, -1, beyond, {}, {}, whole.get_quadrature_points(), {}});
    }

    static Facet<dim> read(const dealii::FEFaceValuesBase<dim> &points, Facet<dim> facet) {
        // A simplex's slanted face is larger than the others by just the length of (1, ..., 1).
        const dealii::Tensor<1, dim> normal = points.normal_vector(0) * dealii::Tensor<2, dim>(points.jacobian(0));
        for (unsigned int m = 0; m < dim; ++m)
            facet.reference_normal[m] = std::abs(normal[m]) < 0.1 * normal.norm() ? 0 : std::copysign(1.0, normal[m]);
        for (const unsigned int q : points.quadrature_point_indices()) {
            facet.weighted_normals.push_back(points.JxW(q) * points.normal_vector(q));
            for (const unsigned int i : points.dof_indices())
                facet.values.push_back(points.shape_value(i, q));
        }
        return facet;
    }

    /// On a curved mesh children follow the manifold and not their parent. Both sides take the finer one's geometry.
    void add_pieces(const CellFace<dim> &own, const std::vector<CellFace<dim>> &beyond,
                    std::vector<Facet<dim>> &facets) {
        if (!part)
            part = std::make_unique<dealii::FESubfaceValues<dim>>(whole.get_mapping(), whole.get_fe(),
                                                                  whole.get_quadrature(), flags);
        std::vector<Facet<dim>> coarse, fine;
        std::vector<dealii::Point<dim>> coarse_centres, fine_centres;
        for (unsigned int piece = 0; piece < beyond.size(); ++piece) {
            part->reinit(own.cell, own.face, piece);
            coarse.push_back(read(*part, {own.face, int(piece), {}, {}, {}, part->get_quadrature_points(), {}}));
            fine.push_back(read(beyond[piece], own));
            coarse_centres.push_back(centre_of(coarse.back().positions));
            fine_centres.push_back(centre_of(fine.back().positions));
        }

        const std::vector<unsigned int> partners = pair_points(coarse_centres, fine_centres);
        const dealii::Tensor<1, dim> shift = own.cell->at_boundary(own.face)
                                                 ? centre_of(coarse_centres) - centre_of(fine_centres)
                                                 : dealii::Tensor<1, dim>();
        for (Facet<dim> &facet : coarse) {
            const Facet<dim> &other = fine[partners[facet.piece]];
            facet.beyond = beyond[partners[facet.piece]];
            const std::vector<unsigned int> points = pair_points(facet.positions, other.positions);
            for (unsigned int q = 0; q < points.size(); ++q) {
                facet.positions[q] = other.positions[points[q]] + shift;
                facet.weighted_normals[q] = -other.weighted_normals[points[q]];
            }
            facets.push_back(std::move(facet));
        }
    }

    dealii::FEFaceValues<dim> whole;
    std::unique_ptr<dealii::FESubfaceValues<dim>> part;
};

} // namespace ecav::internal
