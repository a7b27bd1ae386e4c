// Describes the locally owned cells of a DoFHandler to an ecav_host.
#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include <ecav/halo.h>

#include <algorithm>
#include <cmath>

namespace ecav::internal {

/// How deal.II's cells and face points are numbered in the library.
struct Numbering {
    /// By active cell index, and -1 for the cells of other processes.
    std::vector<int32_t> cells;

    /// By the library's cell, the face, and FEFaceValues' point. That order follows the face's orientation, whereas
    /// the library has one order for all cells.
    std::vector<int32_t> face_points;

    unsigned int faces = 0, points_per_face = 0;
};

template <int dim> class Description {
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;
    using TriaCell = typename dealii::Triangulation<dim>::cell_iterator;

    /// A face by its other process, and by the lesser of its two cells with that cell's number for it.
    using HaloFace = std::tuple<unsigned int, dealii::CellId, unsigned int>;

  public:
    Description(const dealii::DoFHandler<dim> &dofs, const dealii::Mapping<dim> &mapping,
                const dealii::Quadrature<dim> &volume_rule, const dealii::Quadrature<dim - 1> &face_rule,
                unsigned int variables)
        : dofs(dofs), basis(scalar_element(dofs, variables)), functions(basis.n_dofs_per_cell()),
          volume(mapping, basis, volume_rule, dealii::update_values | dealii::update_jacobians),
          face(mapping, basis, face_rule,
               dealii::update_values | dealii::update_quadrature_points | dealii::update_normal_vectors |
                   dealii::update_JxW_values),
          indices(dofs.get_fe().n_dofs_per_cell()) {}

    Numbering add_to(ecav_host *host, Halo &halo) {
        numbering.cells.assign(dofs.get_triangulation().n_active_cells(), -1);
        numbering.faces = basis.reference_cell().n_faces();
        numbering.points_per_face = face.n_quadrature_points;
        std::vector<Cell> owned;
        std::set<HaloFace> halo_faces;
        for (const Cell &cell : dofs.active_cell_iterators())
            if (cell->is_locally_owned()) {
                numbering.cells[cell->active_cell_index()] = owned.size();
                owned.push_back(cell);
                for (const unsigned int f : cell->face_indices())
                    if (!on_boundary(cell, f) && !conforming_neighbour(cell, f)->is_locally_owned())
                        halo_faces.insert(halo_face(cell, f));
            }
        halo_numbers = halo.number(halo_faces);
        if (!owned.empty())
            add_element(host, owned.front());
        for (const Cell &cell : owned)
            add_cell(host, cell);
        return numbering;
    }

  private:
    static const dealii::FiniteElement<dim> &scalar_element(const dealii::DoFHandler<dim> &dofs,
                                                            unsigned int variables) {
        if (dofs.get_fe_collection().size() != 1)
            throw Error("The DoFHandler needs exactly one finite element, and its degrees of freedom distributed.");
        const dealii::FiniteElement<dim> &fe = dofs.get_fe();
        if (fe.n_components() != variables || fe.n_base_elements() != 1 || fe.element_multiplicity(0) != variables ||
            fe.n_dofs_per_face(0) > 0)
            throw Error("The equation needs " + std::to_string(variables) +
                        " copies of one discontinuous scalar element, not " + fe.get_name() + ".");
        return fe.base_element(0);
    }

    static bool on_boundary(const Cell &cell, unsigned int f) {
        return cell->at_boundary(f) && !cell->has_periodic_neighbor(f);
    }

    static TriaCell conforming_neighbour(const Cell &cell, unsigned int f) {
        const TriaCell neighbour = cell->neighbor_or_periodic_neighbor(f);
        if (neighbour->has_children() ||
            (cell->at_boundary(f) ? cell->periodic_neighbor_is_coarser(f) : cell->neighbor_is_coarser(f)))
            throw Error("hanging face: face " + std::to_string(f) + " of cell " + cell->id().to_string() +
                        " meets cells of another level. The mesh must be conforming.");
        return neighbour;
    }

    static unsigned int neighbour_face(const Cell &cell, unsigned int f) {
        return cell->at_boundary(f) ? cell->periodic_neighbor_face_no(f) : cell->neighbor_face_no(f);
    }

    static HaloFace halo_face(const Cell &cell, unsigned int f) {
        const TriaCell other = conforming_neighbour(cell, f);
        return std::min(HaloFace{other->subdomain_id(), cell->id(), f},
                        HaloFace{other->subdomain_id(), other->id(), neighbour_face(cell, f)});
    }

    /// Where the locally owned part of a vector holds a coefficient of the cell whose `indices` were read last.
    int64_t place(unsigned int variable, unsigned int function) const {
        return dofs.locally_owned_dofs().index_within_set(
            indices[dofs.get_fe().component_to_system_index(variable, function)]);
    }

    void add_element(ecav_host *host, const Cell &first) {
        const dealii::Quadrature<dim> &rule = volume.get_quadrature();
        std::vector<double> values, derivatives, normals, face_weights;
        for (const dealii::Point<dim> &point : rule.get_points())
            for (unsigned int i = 0; i < functions; ++i)
                values.push_back(basis.shape_value(i, point));
        for (unsigned int m = 0; m < dim; ++m)
            for (const dealii::Point<dim> &point : rule.get_points())
                for (unsigned int i = 0; i < functions; ++i)
                    derivatives.push_back(basis.shape_grad(i, point)[m]);

        for (const unsigned int f : first->face_indices()) {
            // A simplex's slanted face is larger than the others by just the length of (1, ..., 1).
            const auto normal = basis.reference_cell().template unit_normal_vectors<dim>(f);
            for (unsigned int m = 0; m < dim; ++m)
                normals.push_back(std::abs(normal[m]) < 1e-8 ? 0 : std::copysign(1.0, normal[m]));
            face.reinit(TriaCell(first), f);
            for (const unsigned int q : face.quadrature_point_indices()) {
                face_weights.push_back(face.get_quadrature().weight(q));
                for (unsigned int i = 0; i < functions; ++i)
                    face_values.push_back(face.shape_value(i, q));
            }
        }

        first->get_dof_indices(indices);
        function_stride = functions > 1 ? place(0, 1) - place(0, 0) : 1;
        variable_stride = indices.size() > functions ? place(1, 0) - place(0, 0) : functions;
        const ecav_element element{int32_t(functions), function_stride,   variable_stride, view(rule.get_weights()),
                                   view(values),       view(derivatives), view(normals),   view(face_weights),
                                   view(face_values)};
        check(ecav_host_add_element(host, &element));
    }

    int32_t offset(const Cell &cell) {
        cell->get_dof_indices(indices);
        const int64_t first = place(0, 0);
        for (unsigned int k = 0; k < dofs.get_fe().n_components(); ++k)
            for (unsigned int i = 0; i < functions; ++i)
                if (place(k, i) != first + int64_t(k) * variable_stride + int64_t(i) * function_stride)
                    throw Error("strides: the coefficients of cell " + cell->id().to_string() +
                                " are not evenly spaced. Number them by cell or by component.");
        return first;
    }

    /// The element's point on face f that FEFaceValues now calls q: the one where the basis has the same values.
    unsigned int reference_point(unsigned int f, unsigned int q) const {
        const unsigned int count = face.n_quadrature_points;
        for (unsigned int shift = 0; shift < count; ++shift) {
            const unsigned int p = f * count + (q + shift) % count;
            unsigned int i = 0;
            while (i < functions && std::abs(face_values[p * functions + i] - face.shape_value(i, q)) < 1e-10)
                ++i;
            if (i == functions)
                return p;
        }
        throw Error("face points do not meet: the face quadrature must be symmetric.");
    }

    /// The library finds out for itself which cells are affine.
    std::vector<double> metrics(const Cell &cell) {
        std::vector<double> result;
        volume.reinit(TriaCell(cell));
        for (const unsigned int q : volume.quadrature_point_indices()) {
            const dealii::Tensor<2, dim> jacobian = volume.jacobian(q), inverse = invert(jacobian);
            for (unsigned int m = 0; m < dim; ++m)
                for (unsigned int i = 0; i < dim; ++i)
                    result.push_back(determinant(jacobian) * inverse[m][i]);
            result.push_back(determinant(jacobian));
        }
        return result;
    }

    ecav_neighbour neighbour(const Cell &cell, unsigned int f) const {
        if (on_boundary(cell, f))
            return {ECAV_BOUNDARY, 0, 0};
        const int32_t number = numbering.cells[conforming_neighbour(cell, f)->active_cell_index()];
        if (number < 0)
            return {ECAV_HALO, halo_numbers.at(halo_face(cell, f)), 0};
        return {ECAV_CELL, number, int32_t(neighbour_face(cell, f))};
    }

    void add_cell(ecav_host *host, const Cell &cell) {
        const int32_t first_point = numbering.face_points.size();
        std::vector<double> points(numbering.faces * numbering.points_per_face * dim), normals(points.size());
        std::vector<ecav_neighbour> neighbours;
        for (const unsigned int f : cell->face_indices()) {
            neighbours.push_back(neighbour(cell, f));
            face.reinit(TriaCell(cell), f);
            for (const unsigned int q : face.quadrature_point_indices()) {
                const unsigned int p = reference_point(f, q);
                numbering.face_points.push_back(first_point + p);
                for (unsigned int i = 0; i < dim; ++i) {
                    points[p * dim + i] = face.quadrature_point(q)[i];
                    normals[p * dim + i] = face.JxW(q) * face.normal_vector(q)[i];
                }
            }
        }
        const std::vector<double> terms = metrics(cell);
        const ecav_cell described{
            0, offset(cell), view(terms), view(points), view(normals), neighbours.data(), neighbours.size()};
        check(ecav_host_add_cell(host, &described));
    }

    const dealii::DoFHandler<dim> &dofs;
    const dealii::FiniteElement<dim> &basis;
    const unsigned int functions;
    dealii::FEValues<dim> volume;
    dealii::FEFaceValues<dim> face;
    std::vector<dealii::types::global_dof_index> indices;
    std::vector<double> face_values;
    int32_t function_stride = 0, variable_stride = 0;
    std::map<HaloFace, int32_t> halo_numbers;
    Numbering numbering;
};

} // namespace ecav::internal
