// Describes the elements of a FiniteElementSpace to an ecav_host.
#pragma once

#include <ecav/mfem/numbering.h>
#include <ecav/mfem/sides.h>

namespace ecav::internal::for_mfem {

class Description {
  public:
    Description(mfem::FiniteElementSpace &space, const MfemScheme &scheme, int variables, ecav_host *host)
        : space(space), mesh(*space.GetMesh()), dimension(mesh.Dimension()), rules(scheme, space.FEColl()->GetOrder()),
          host(host) {
        check_space(variables);
        rules.check(mesh);
        points_per_face = rules.points_per_face(mesh);
        const bool by_nodes = space.GetOrdering() == mfem::Ordering::byNODES;
        numbering = {dimension, variables, by_nodes ? 1 : variables, by_nodes ? space.GetNDofs() : 1, 0, {}};
        if (scheme.own_volume_term)
            check(ecav_host_give_volume_moments(host));
    }

    Numbering add_elements(Halo &halo) {
        const Sides sides(mesh, rules, halo);
        for (int e = 0; e < mesh.GetNE(); ++e)
            add_cell(e, sides.by_element[e]);
        return std::move(numbering);
    }

  private:
    void check_space(int variables) const {
        const mfem::FiniteElementCollection &collection = *space.FEColl();
        if (!dynamic_cast<const mfem::L2_FECollection *>(&collection) || space.GetVDim() != variables ||
            collection.GetMapType(dimension) != mfem::FiniteElement::VALUE)
            throw Error("The equation needs " + std::to_string(variables) +
                        " components of an L2_FECollection with the map type VALUE, not " +
                        std::to_string(space.GetVDim()) + " of " + collection.Name() + ".");
        if (space.IsVariableOrder())
            throw Error("All elements must have the same degree.");
        if (mesh.SpaceDimension() != dimension)
            throw Error("The mesh must fill its space. Surfaces and curves are not supported.");
        if (mesh.NURBSext)
            throw Error("NURBS meshes are not supported. Call SetCurvature on the mesh first.");
    }

    static void append_values(const mfem::FiniteElement &basis, const mfem::IntegrationPoint &point,
                              std::vector<double> &table) {
        table.resize(table.size() + basis.GetDof());
        mfem::Vector row(table.data() + table.size() - basis.GetDof(), basis.GetDof());
        basis.CalcShape(point, row);
    }

    struct Tables {
        std::vector<double> weights, values, derivatives;
    };

    Tables tabulate(const mfem::FiniteElement &basis, const Rule &rule) const {
        const int functions = basis.GetDof();
        Tables tables{{}, {}, std::vector<double>(dimension * rule.Size() * functions)};
        mfem::DenseMatrix gradients(functions, dimension);
        for (int q = 0; q < rule.Size(); ++q) {
            tables.weights.push_back(rule[q].weight);
            append_values(basis, rule[q], tables.values);
            basis.CalcDShape(rule[q], gradients);
            for (int m = 0; m < dimension; ++m)
                std::copy_n(gradients.GetColumn(m), functions, &tables.derivatives[(m * rule.Size() + q) * functions]);
        }
        return tables;
    }

    struct Reference {
        int32_t number;
        Tables mass;
    };

    /// Elements share a reference element if they have the same shape and the same face points.
    const Reference &reference_of(const mfem::FiniteElement &basis, const mfem::ElementTransformation &map,
                                  const std::vector<Side> &sides) {
        std::vector<long long> key{basis.GetGeomType()};
        for (const Side &side : sides)
            for (const SidePoint &point : side.points)
                for (const long long coordinate : point.key())
                    key.push_back(coordinate);
        const auto [entry, is_new] = references.try_emplace(key, Reference{int32_t(references.size()), {}});
        if (is_new)
            add_reference(basis, map, sides, entry->second);
        return entry->second;
    }

    void add_reference(const mfem::FiniteElement &basis, const mfem::ElementTransformation &map,
                       const std::vector<Side> &sides, Reference &reference) {
        std::vector<double> normals, face_weights, face_values;
        for (const Side &side : sides) {
            normals.insert(normals.end(), side.normal.begin(), side.normal.begin() + dimension);
            for (std::size_t p = 0; p < points_per_face; ++p) {
                face_weights.push_back(p < side.points.size() ? side.points[p].reference.weight : 0);
                append_values(basis, filled(side, p).reference, face_values);
            }
        }
        const Tables &mass = reference.mass = tabulate(basis, rules.mass(map));
        const ecav_element element{basis.GetDof(),     numbering.function_stride, numbering.variable_stride,
                                   view(mass.weights), view(mass.values),         view(mass.derivatives),
                                   view(normals),      view(face_weights),        view(face_values)};
        check(ecav_host_add_element(host, &element));
        if (const Rule *rule = rules.flux(map)) {
            const Tables flux = tabulate(basis, *rule);
            const ecav_rule second{view(flux.weights), view(flux.values), view(flux.derivatives)};
            check(ecav_host_set_flux_rule(host, reference.number, &second));
        }
    }

    /// A face with too few points repeats its first, with the weight zero.
    static const SidePoint &filled(const Side &side, std::size_t p) {
        return side.points[p < side.points.size() ? p : 0];
    }

    /// The library finds out for itself which cells are affine.
    std::vector<double> metrics(mfem::ElementTransformation &map, const Rule &rule) const {
        std::vector<double> result;
        for (const mfem::IntegrationPoint &point : rule) {
            map.SetIntPoint(&point);
            for (int m = 0; m < dimension; ++m)
                for (int i = 0; i < dimension; ++i)
                    result.push_back(map.AdjugateJacobian()(m, i));
            result.push_back(map.Weight());
        }
        return result;
    }

    void add_cell(int e, const std::vector<Side> &sides) {
        mfem::ElementTransformation &map = *mesh.GetElementTransformation(e);
        const Reference &reference = reference_of(*space.GetFE(e), map, sides);
        const std::vector<double> terms = metrics(map, rules.mass(map));
        number(e, sides, reference.mass, terms);

        std::vector<double> positions, normals;
        std::vector<ecav_neighbour> neighbours;
        for (const Side &side : sides) {
            neighbours.push_back(side.neighbour);
            for (std::size_t p = 0; p < points_per_face; ++p)
                for (int i = 0; i < dimension; ++i) {
                    positions.push_back(filled(side, p).position[i]);
                    normals.push_back(p < side.points.size() ? side.points[p].weighted_normal[i] : 0);
                }
        }
        const ecav_cell cell{reference.number, numbering.elements[e].offset,
                             view(terms),      view(positions),
                             view(normals),    neighbours.data(),
                             neighbours.size()};
        check(ecav_host_add_cell(host, &cell));
        if (const Rule *rule = rules.flux(map))
            check(ecav_host_set_flux_metrics(host, e, view(metrics(map, *rule))));
    }

    void number(int e, const std::vector<Side> &sides, const Tables &mass, const std::vector<double> &terms) {
        mfem::Array<int> places;
        space.GetElementVDofs(e, places);
        const int functions = places.Size() / numbering.variables, width = dimension * dimension + 1;
        numbering.elements.push_back({places[0], {}, std::vector<double>(functions)});
        Numbering::Element &element = numbering.elements.back();
        for (int k = 0; k < places.Size(); ++k)
            if (std::size_t(places[k]) != numbering.place(e, k / functions, k % functions))
                throw Error("strides: the coefficients of element " + std::to_string(e) + " are not evenly spaced.");

        for (std::size_t q = 0; q < mass.weights.size(); ++q)
            for (int i = 0; i < functions; ++i)
                element.integrals[i] += mass.weights[q] * terms[(q + 1) * width - 1] * mass.values[q * functions + i];

        for (const Side &side : sides) {
            if (side.is_first) {
                element.faces.push_back({side.second, std::vector<Numbering::Point>(side.points.size())});
                int32_t next = numbering.face_points;
                for (const SidePoint &point : side.points)
                    element.faces.back().points[point.reference.index] = {next++, point.reference};
            }
            numbering.face_points += points_per_face;
        }
    }

    mfem::FiniteElementSpace &space;
    mfem::Mesh &mesh;
    const int dimension;
    Rules rules;
    ecav_host *const host;
    std::size_t points_per_face = 0;
    std::map<std::vector<long long>, Reference> references;
    Numbering numbering;
};

} // namespace ecav::internal::for_mfem
