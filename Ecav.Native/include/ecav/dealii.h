// ECAV for a DG solver written with deal.II. It needs C++17 and libecav.
#pragma once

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
        : variables(internal::variables_of(equation, dim)), part(dofs.get_communicator()) {
        part.create(equation, dim, options, [&](ecav_host *host) {
            numbering =
                internal::Description<dim>(dofs, mapping, volume_rule, face_rule, variables).add_to(host, part.halo());
            return !numbering.face_points.empty();
        });
    }

    /// Starts an evaluation. A state that is not physical gives NaN around it.
    template <typename Vector> void project(const Vector &state) {
        part.project(state.begin(), length(state));
        part.compute_viscosity();
    }

    /// The entropy-projected states on both sides of a face of a locally owned cell, at the points of an FEFaceValues
    /// on that cell and face. On the boundary `outer` is a copy of `inner`. A State has operator[] for its components.
    template <typename State>
    void get_face_states(const Cell &cell, unsigned int face, std::vector<State> &inner,
                         std::vector<State> &outer) const {
        const unsigned int count = numbering.points_per_face;
        if (face >= numbering.faces || inner.size() != count || outer.size() != count)
            throw Error("get_face_states needs a face of the cell, and " + std::to_string(count) + " states a side.");
        const int32_t *points = &numbering.face_points[(number(cell) * numbering.faces + face) * count];
        for (unsigned int q = 0; q < count; ++q) {
            const double *own = part.inner_state(points[q]), *other = part.outer_state(points[q]);
            for (unsigned int k = 0; k < variables; ++k) {
                inner[q][k] = own[k];
                outer[q][k] = other[k];
            }
        }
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

  private:
    template <typename Vector> static std::size_t length(const Vector &vector) { return vector.end() - vector.begin(); }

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

    unsigned int variables;
    internal::Numbering numbering;
    internal::Part part;
};

} // namespace ecav
