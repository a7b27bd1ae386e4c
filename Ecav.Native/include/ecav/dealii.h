// ECAV for a DG solver written with deal.II. It needs C++17 and libecav.
#pragma once

#include <deal.II/base/vectorization.h>
#include <deal.II/lac/vector.h>

#include <ecav/dealii/description.h>
#include <ecav/part.h>

#include <string>

namespace ecav {

/// For each right-hand side call project(), give the interface flux the states of get_face_states(), and end with
/// add_viscous_rate() or add_viscous_moments().
///
/// A vector is any whose locally owned entries lie between begin() and end(), such as Vector<double> and
/// LinearAlgebra::distributed::Vector<double>. It needs no ghost entries. On a parallel triangulation the constructor,
/// project() and check_entropy() are collective. Make a new plugin when the mesh or the numbering changes.
template <int dim> class DealiiPlugin {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /// Takes the rules of the solver's own integrals, its mass matrix included. If the discretisation is not sound on
    /// some process, it throws Error on all.
    template <typename Equation>
    DealiiPlugin(const Equation &equation, const dealii::DoFHandler<dim> &dofs, const dealii::Mapping<dim> &mapping,
                 const dealii::Quadrature<dim> &volume_rule, const dealii::Quadrature<dim - 1> &face_rule,
                 const ecav_options &options = ECAV_DEFAULT_OPTIONS)
        : DealiiPlugin(equation, dofs, mapping, volume_rule, nullptr, face_rule, options) {}

    /// For a solver whose volume term has another rule than its mass matrix.
    template <typename Equation>
    DealiiPlugin(const Equation &equation, const dealii::DoFHandler<dim> &dofs, const dealii::Mapping<dim> &mapping,
                 const dealii::Quadrature<dim> &mass_rule, const dealii::Quadrature<dim> &flux_rule,
                 const dealii::Quadrature<dim - 1> &face_rule, const ecav_options &options = ECAV_DEFAULT_OPTIONS)
        : DealiiPlugin(equation, dofs, mapping, mass_rule, flux_rule == mass_rule ? nullptr : &flux_rule, face_rule,
                       options) {}

    /// Starts an evaluation. A state that is not physical gives NaN around it. Only a source needs the time.
    template <typename Vector> void project(const Vector &state, double time = 0) {
        part.project(state.begin(), length(state), time);
        part.compute_viscosity();
    }

    /// The entropy-projected states on both sides of a face of a locally owned cell, at the points of an FEFaceValues
    /// on that cell and face. On the boundary `outer` is a copy of `inner`. A State has operator[] for its components.
    template <typename State>
    void get_face_states(const Cell &cell, unsigned int face, std::vector<State> &inner,
                         std::vector<State> &outer) const {
        copy_states(facet(cell, face, false), inner, outer);
    }

    /// The same where the cell meets finer ones, at the points of an FESubfaceValues.
    template <typename State>
    void get_face_states(const Cell &cell, unsigned int face, unsigned int subface, std::vector<State> &inner,
                         std::vector<State> &outer) const {
        if (subface >= 1u << (dim - 1))
            throw Error("A face has no subface " + std::to_string(subface) + ".");
        copy_states(facet(cell, face, true) + subface, inner, outer);
    }

    /// As ecav_stabilise_flux, at one point. The arguments are Tensors, of doubles or of VectorizedArrays.
    template <int components, typename Number>
    void stabilise(const dealii::Tensor<1, components, Number> &inner,
                   const dealii::Tensor<1, components, Number> &outer, const dealii::Tensor<1, dim, Number> &normal,
                   dealii::Tensor<1, components, Number> &flux) const {
        stabilise(1, &inner, &outer, &normal, &flux);
    }

    /// Ends an evaluation by adding the viscous term to du/dt.
    template <typename Vector> void add_viscous_rate(Vector &rate) {
        part.add_viscous_rate(rate.begin(), length(rate));
    }

    /// Ends an evaluation by adding the viscous term to M du/dt, before the solver inverts its mass.
    template <typename Vector> void add_viscous_moments(Vector &moments) {
        part.add_viscous_moments(moments.begin(), length(moments));
    }

    /// As ecav_limit. It gives the number of locally owned cells that it changed.
    template <typename Vector> unsigned int limit(Vector &state) { return part.limit(state.begin(), length(state)); }

    /// A locally owned cell's coefficient in the last evaluation.
    double viscosity(const Cell &cell) const { return value_of(cell, ecav_viscosity); }

    /// Its entropy residual, which is negative where entropy was produced.
    double residual(const Cell &cell) const { return value_of(cell, ecav_residual); }

    /// As ecav_check_entropy, summed over the processes. Each gives the inflow through its own faces.
    template <typename Vector>
    ecav_entropy check_entropy(const Vector &state, const Vector &rate, double inflow = 0) const {
        return part.check_entropy(state.begin(), rate.begin(), std::min(length(state), length(rate)), inflow);
    }

    /// As ecav_indicator, by active cell index, and 0 in other processes' cells. It suits GridRefinement.
    template <typename Vector> dealii::Vector<double> indicator(const Vector &state) const {
        return by_active_cell(part.indicator(state.begin(), length(state)));
    }

  protected:
    template <typename Vector> static std::size_t length(const Vector &vector) { return vector.end() - vector.begin(); }

    template <int components, typename Number>
    void stabilise(std::size_t points, const dealii::Tensor<1, components, Number> *inner,
                   const dealii::Tensor<1, components, Number> *outer, const dealii::Tensor<1, dim, Number> *normals,
                   dealii::Tensor<1, components, Number> *flux) const {
        static_assert(std::is_convertible_v<Number, dealii::VectorizedArray<double, sizeof(Number) / sizeof(double)>>);
        if (components != variables)
            throw Error("A state has " + std::to_string(variables) + " components.");
        const auto flat = [](const auto *tensors) { return reinterpret_cast<const double *>(tensors); };
        part.stabilise_flux(points, sizeof(Number) / sizeof(double), flat(inner), flat(outer), flat(normals),
                            reinterpret_cast<double *>(flux));
    }

    unsigned int variables;
    internal::Numbering<dim> numbering;
    internal::Part part;

  private:
    template <int> friend class DealiiEntropyTransfer;

    template <typename Equation>
    DealiiPlugin(const Equation &equation, const dealii::DoFHandler<dim> &dofs, const dealii::Mapping<dim> &mapping,
                 const dealii::Quadrature<dim> &mass_rule, const dealii::Quadrature<dim> *flux_rule,
                 const dealii::Quadrature<dim - 1> &face_rule, const ecav_options &options)
        : variables(internal::variables_of(equation, dim)), part(internal::communicator_of(dofs, 0)) {
        part.create(equation, dim, options, [&](ecav_host *host) {
            numbering = internal::Description<dim>(dofs, mapping, mass_rule, flux_rule, face_rule, variables, host)
                            .add_cells(part.halo());
            return !numbering.face_points.empty();
        });
    }

    std::size_t facet(const Cell &cell, unsigned int face, bool hangs) const {
        number(cell);
        if (face >= cell->n_faces())
            throw Error("A cell has no face " + std::to_string(face) + ".");
        const int32_t first = numbering.facets[internal::CellFace<dim>{cell, face}.index()];
        if (numbering.hangs[first] != hangs)
            throw Error("Face " + std::to_string(face) + " of cell " + cell->id().to_string() +
                        (hangs ? " has no subfaces." : " meets finer cells. Ask for each of its subfaces."));
        return first;
    }

    template <typename State>
    void copy_states(std::size_t facet, std::vector<State> &inner, std::vector<State> &outer) const {
        const unsigned int count = numbering.points_per_face;
        if (inner.size() != count || outer.size() != count)
            throw Error("get_face_states needs " + std::to_string(count) + " states a side.");
        for (unsigned int q = 0; q < count; ++q) {
            const int32_t point = numbering.face_points[facet * count + q];
            const double *own = part.inner_state(point), *other = part.outer_state(point);
            for (unsigned int k = 0; k < variables; ++k) {
                inner[q][k] = own[k];
                outer[q][k] = other[k];
            }
        }
    }

    dealii::Vector<double> by_active_cell(const std::vector<double> &values) const {
        dealii::Vector<double> result(numbering.cells.size());
        for (std::size_t cell = 0; cell < result.size(); ++cell)
            if (numbering.cells[cell] >= 0)
                result[cell] = values[numbering.cells[cell]];
        return result;
    }

    std::size_t number(const Cell &cell) const {
        if (!cell->is_active() || numbering.cells.at(cell->active_cell_index()) < 0)
            throw Error("Cell " + cell->id().to_string() + " is not active and locally owned.");
        return numbering.cells[cell->active_cell_index()];
    }

    double value_of(const Cell &cell, ecav_status (*get)(ecav_plugin *, ecav_doubles *)) const {
        const std::size_t index = number(cell);
        ecav_doubles values;
        internal::check(get(part.get(), &values));
        return values.data[index];
    }
};

} // namespace ecav
