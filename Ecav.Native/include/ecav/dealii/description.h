// Describes the locally owned cells of a DoFHandler to an ecav_host.
#pragma once

#include <ecav/dealii/faces.h>

#include <cmath>
#include <unordered_map>

namespace ecav::internal {

/// How deal.II's cells and face points are numbered in the library.
template <int dim> struct Numbering {
    /// By active cell index, and -1 for the cells of other processes.
    std::vector<int32_t> cells;

    /// By CellFace::index, the first facet of each locally owned face. A hanging face's others follow it.
    std::vector<int32_t> facets;

    /// The same for a ghost cell's face that is whole on both sides or finer: the facet that meets it.
    std::unordered_map<std::size_t, int32_t> facing;

    /// By facet, and then by the point of FEFaceValues or FESubfaceValues. Those orders follow the face's orientation,
    /// whereas the library has one order for all cells.
    std::vector<int32_t> face_points;
    std::vector<dealii::Point<dim>> positions;

    /// By facet, whether it is a piece of a hanging face.
    std::vector<bool> hangs;

    unsigned int points_per_face = 0;
};

template <int dim> class Description {
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;
    using TriaCell = typename dealii::Triangulation<dim>::cell_iterator;

    /// A facet by its other process, and by the finer or else the lesser of its two cells with that cell's face.
    using HaloFace = std::tuple<unsigned int, dealii::CellId, unsigned int>;

  public:
    /// `flux_rule` is null where the volume term has the mass matrix's rule.
    Description(const dealii::DoFHandler<dim> &dofs, const dealii::Mapping<dim> &mapping,
                const dealii::Quadrature<dim> &mass_rule, const dealii::Quadrature<dim> *flux_rule,
                const dealii::Quadrature<dim - 1> &face_rule, unsigned int variables, ecav_host *host)
        : dofs(dofs), basis(scalar_element(dofs, variables)), functions(basis.n_dofs_per_cell()), host(host),
          mass_points(mapping, basis, mass_rule, dealii::update_jacobians), face_rule(face_rule),
          reader(mapping, basis, face_rule), indices(dofs.get_fe().n_dofs_per_cell()) {
        for (unsigned int k = 0; k < indices.size(); ++k)
            system_indices.push_back(dofs.get_fe().component_to_system_index(k / functions, k % functions));
        if (flux_rule)
            flux_points = std::make_unique<dealii::FEValues<dim>>(mapping, basis, *flux_rule, dealii::update_jacobians);
    }

    Numbering<dim> add_cells(Halo &halo) {
        const unsigned int active = dofs.get_triangulation().n_active_cells();
        numbering.cells.assign(active, -1);
        numbering.facets.assign(std::size_t(active) * dealii::GeometryInfo<dim>::faces_per_cell, -1);
        numbering.points_per_face = face_rule.size();
        std::vector<Described> described;
        for (const Cell &cell : dofs.active_cell_iterators())
            if (cell->is_locally_owned()) {
                numbering.cells[cell->active_cell_index()] = described.size();
                described.push_back(describe(cell));
            }
        halo_numbers = halo.number(halo_faces);
        for (const Described &cell : described)
            add_cell(cell);
        return std::move(numbering);
    }

  private:
    /// Cells whose faces hang alike share one, which has the first such cell's facets.
    struct Element {
        int32_t number;
        std::vector<Facet<dim>> facets;
    };

    struct Link {
        CellFace<dim> own, beyond;
        bool is_piece;
    };

    /// A cell with its facets and points in the order of its element.
    struct Described {
        Cell cell;
        int32_t element;
        std::vector<Link> links;
        std::vector<double> positions, normals;
    };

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

    static HaloFace halo_face(const Link &link) {
        const HaloFace own{link.beyond.cell->subdomain_id(), link.own.cell->id(), link.own.face};
        const HaloFace other{link.beyond.cell->subdomain_id(), link.beyond.cell->id(), link.beyond.face};
        return link.is_piece ? other : link.own.meets_coarser() ? own : std::min(own, other);
    }

    /// Where the locally owned part of a vector holds a coefficient of the cell whose `indices` were read last.
    int64_t place(unsigned int variable, unsigned int function) const {
        return dofs.locally_owned_dofs().index_within_set(indices[system_indices[variable * functions + function]]);
    }

    std::pair<std::vector<double>, std::vector<double>> tabulate(const dealii::Quadrature<dim> &rule) const {
        std::vector<double> values, derivatives(dim * rule.size() * functions);
        for (const dealii::Point<dim> &point : rule.get_points())
            for (unsigned int i = 0; i < functions; ++i) {
                const dealii::Tensor<1, dim> gradient = basis.shape_grad(i, point);
                for (unsigned int m = 0; m < dim; ++m)
                    derivatives[m * rule.size() * functions + values.size()] = gradient[m];
                values.push_back(basis.shape_value(i, point));
            }
        return {values, derivatives};
    }

    void add_element(const Cell &first, const Element &element) {
        std::vector<double> normals, face_weights, face_values;
        for (const Facet<dim> &facet : element.facets) {
            for (unsigned int m = 0; m < dim; ++m)
                normals.push_back(facet.reference_normal[m]);
            for (const double weight : face_rule.get_weights())
                face_weights.push_back(facet.piece < 0 ? weight : weight / (1 << (dim - 1)));
            face_values.insert(face_values.end(), facet.values.begin(), facet.values.end());
        }

        if (element.number == 0) {
            first->get_dof_indices(indices);
            function_stride = functions > 1 ? place(0, 1) - place(0, 0) : 1;
            variable_stride = indices.size() > functions ? place(1, 0) - place(0, 0) : functions;
        }
        const dealii::Quadrature<dim> &rule = mass_points.get_quadrature();
        const auto [values, derivatives] = tabulate(rule);
        const ecav_element tables{int32_t(functions), function_stride,   variable_stride, view(rule.get_weights()),
                                  view(values),       view(derivatives), view(normals),   view(face_weights),
                                  view(face_values)};
        check(ecav_host_add_element(host, &tables));
        if (flux_points) {
            const auto [flux_values, flux_derivatives] = tabulate(flux_points->get_quadrature());
            const ecav_rule second{view(flux_points->get_quadrature().get_weights()), view(flux_values),
                                   view(flux_derivatives)};
            check(ecav_host_set_flux_rule(host, element.number, &second));
        }
    }

    /// For each of a facet's points the one of `known` where the basis has the same values, or nothing if one has none.
    std::vector<unsigned int> same_points(const Facet<dim> &facet, const Facet<dim> &known) const {
        const auto near = [](double a, double b) { return std::abs(a - b) < 1e-10; };
        const unsigned int count = face_rule.size();
        std::vector<unsigned int> points;
        for (unsigned int q = 0; q < count; ++q) {
            const auto own = facet.values.begin() + q * functions;
            unsigned int shift = 0;
            while (!std::equal(own, own + functions, known.values.begin() + (q + shift) % count * functions, near))
                if (++shift == count)
                    return {};
            points.push_back((q + shift) % count);
        }
        return points;
    }

    Described describe(const Cell &cell) {
        const std::vector<Facet<dim>> facets = reader.facets_of(cell);
        unsigned int hanging = 0;
        for (const Facet<dim> &facet : facets)
            hanging |= (facet.piece >= 0) << facet.face;
        if (!elements.count(hanging))
            add_element(cell, elements.emplace(hanging, Element{int32_t(elements.size()), facets}).first->second);

        const Element &element = elements.at(hanging);
        const std::vector<double> room(facets.size() * face_rule.size() * dim);
        Described result{cell, element.number, std::vector<Link>(facets.size()), room, room};
        const std::size_t first_point = numbering.face_points.size();
        for (const Facet<dim> &facet : facets) {
            std::size_t k = 0;
            std::vector<unsigned int> points;
            while (element.facets[k].face != facet.face || (points = same_points(facet, element.facets[k])).empty())
                if (++k == facets.size())
                    throw Error("face points do not meet: the face quadrature must be symmetric.");
            note(result.links[k] = {{cell, facet.face}, facet.beyond, facet.piece >= 0}, facet.piece, k);
            for (unsigned int q = 0; q < points.size(); ++q) {
                const std::size_t p = k * points.size() + points[q];
                numbering.face_points.push_back(first_point + p);
                numbering.positions.push_back(facet.positions[q]);
                for (unsigned int i = 0; i < dim; ++i) {
                    result.positions[p * dim + i] = facet.positions[q][i];
                    result.normals[p * dim + i] = facet.weighted_normals[q][i];
                }
            }
        }
        return result;
    }

    /// Notes the next facet, which is its element's k-th.
    void note(const Link &link, int piece, int32_t k) {
        const int32_t facet = numbering.hangs.size();
        numbering.hangs.push_back(link.is_piece);
        if (piece <= 0)
            numbering.facets[link.own.index()] = facet;
        (link.is_piece ? pieces : wholes)[(link.is_piece ? link.beyond : link.own).index()] = k;
        if (!link.own.on_boundary() && !link.beyond.cell->is_locally_owned()) {
            halo_faces.insert(halo_face(link));
            if (!link.own.meets_coarser())
                numbering.facing[link.beyond.index()] = facet;
        }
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

    /// The library finds out for itself which cells are affine.
    static std::vector<double> metrics(const Cell &cell, dealii::FEValues<dim> &points) {
        std::vector<double> result;
        points.reinit(TriaCell(cell));
        for (const unsigned int q : points.quadrature_point_indices()) {
            const dealii::Tensor<2, dim> jacobian = points.jacobian(q), inverse = invert(jacobian);
            for (unsigned int m = 0; m < dim; ++m)
                for (unsigned int i = 0; i < dim; ++i)
                    result.push_back(determinant(jacobian) * inverse[m][i]);
            result.push_back(determinant(jacobian));
        }
        return result;
    }

    ecav_neighbour neighbour(const Link &link) const {
        if (link.own.on_boundary())
            return {ECAV_BOUNDARY, 0, 0};
        const int32_t number = numbering.cells[link.beyond.cell->active_cell_index()];
        if (number < 0)
            return {ECAV_HALO, halo_numbers.at(halo_face(link)), 0};
        const auto piece = pieces.find(link.own.index());
        return {ECAV_CELL, number, piece == pieces.end() ? wholes.at(link.beyond.index()) : piece->second};
    }

    void add_cell(const Described &own) {
        std::vector<ecav_neighbour> neighbours;
        for (const Link &link : own.links)
            neighbours.push_back(neighbour(link));
        const std::vector<double> terms = metrics(own.cell, mass_points);
        const ecav_cell cell{own.element,       offset(own.cell),  view(terms),      view(own.positions),
                             view(own.normals), neighbours.data(), neighbours.size()};
        check(ecav_host_add_cell(host, &cell));
        if (flux_points)
            check(ecav_host_set_flux_metrics(host, numbering.cells[own.cell->active_cell_index()],
                                             view(metrics(own.cell, *flux_points))));
    }

    const dealii::DoFHandler<dim> &dofs;
    const dealii::FiniteElement<dim> &basis;
    const unsigned int functions;
    ecav_host *const host;
    dealii::FEValues<dim> mass_points;
    std::unique_ptr<dealii::FEValues<dim>> flux_points;
    const dealii::Quadrature<dim - 1> &face_rule;
    FacetReader<dim> reader;
    std::vector<dealii::types::global_dof_index> indices;
    std::vector<unsigned int> system_indices;
    int32_t function_stride = 0, variable_stride = 0;

    /// By the set of hanging faces.
    std::map<unsigned int, Element> elements;

    /// By CellFace::index, the place in its element of a whole face, and of the piece that meets a finer face.
    std::unordered_map<std::size_t, int32_t> wholes, pieces;

    std::set<HaloFace> halo_faces;
    std::map<HaloFace, int32_t> halo_numbers;
    Numbering<dim> numbering;
};

} // namespace ecav::internal
