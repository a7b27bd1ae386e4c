// ECAV for a solver on deal.II's MatrixFree, such as the tutorial's step-67.
#pragma once

#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <ecav/dealii.h>

namespace ecav {

namespace internal {
template <typename Face> auto normal_of(const Face &face, unsigned int q, int) -> decltype(face.normal_vector(q)) {
    return face.normal_vector(q);
}
template <typename Face> auto normal_of(const Face &face, unsigned int q, long) { return face.get_normal_vector(q); }
} // namespace internal

/// Gives the face states by face batch, point and lane, in place of FEFaceEvaluation::get_value. Call project() before
/// MatrixFree::loop, and add_viscous_moments() before the inverse mass matrix.
template <int dim, int components = dim + 2, typename Lanes = dealii::VectorizedArray<double>>
class MatrixFreePlugin : public DealiiPlugin<dim> {
  public:
    using State = dealii::Tensor<1, components, Lanes>;

    /// `data` needs update_quadrature_points on all faces. The two rules are indices into its quadratures.
    template <typename Equation>
    MatrixFreePlugin(const Equation &equation, const dealii::MatrixFree<dim, double, Lanes> &data,
                     const dealii::Mapping<dim> &mapping, unsigned int mass_rule = 0, unsigned int flux_rule = 0,
                     const ecav_options &options = ECAV_DEFAULT_OPTIONS)
        : DealiiPlugin<dim>(equation, data.get_dof_handler(), mapping, data.get_quadrature(mass_rule),
                            data.get_quadrature(flux_rule), data.get_face_quadrature(flux_rule), options),
          count(this->numbering.points_per_face) {
        if (components != this->variables)
            throw Error("The equation has " + std::to_string(this->variables) + " components.");
        const dealii::UpdateFlags flags =
            data.get_mapping_info().update_flags_inner_faces | data.get_mapping_info().update_flags_boundary_faces;
        if (!(flags & dealii::update_quadrature_points))
            throw Error("The MatrixFree object needs update_quadrature_points on its faces.");

        dealii::FEFaceEvaluation<dim, -1, 0, 1, double, Lanes> face(data, true, 0, flux_rule);
        const unsigned int batches = data.n_inner_face_batches() + data.n_boundary_face_batches();
        inner_starts.resize(std::size_t(batches) * count * Lanes::size());
        outer_starts.resize(inner_starts.size());
        for (unsigned int batch = 0; batch < batches; ++batch) {
            face.reinit(batch);
            for (unsigned int lane = 0; lane < Lanes::size(); ++lane) {
                // Spare lanes repeat the first, so that they hold physical states.
                const unsigned int source = lane < data.n_active_entries_per_face_batch(batch) ? lane : 0;
                std::vector<dealii::Point<dim>> points(count);
                for (unsigned int k = 0; k < count * dim; ++k)
                    points[k / dim][k % dim] = face.quadrature_point(k / dim)[k % dim][source];
                const auto [cell, number] = data.get_face_iterator(batch, source);
                locate({cell, number}, points, std::size_t(batch) * count * Lanes::size() + lane);
            }
        }
    }

    /// The entropy-projected state on the interior side of a batch of inner or boundary faces.
    State inner_state(unsigned int batch, unsigned int q) const { return gather(inner_starts, batch, q); }

    /// That on the exterior side. On the boundary it is the inner state.
    State outer_state(unsigned int batch, unsigned int q) const { return gather(outer_starts, batch, q); }

    /// For each point of a batch of inner faces, flux(inner, outer, normal) after stabilise(). `face` is the interior
    /// FEFaceEvaluation on that batch. The result lasts until the thread's next call.
    template <typename Face, typename Flux>
    const State *stable_fluxes(unsigned int batch, const Face &face, const Flux &flux) const {
        static thread_local std::vector<State> states;
        static thread_local std::vector<dealii::Tensor<1, dim, Lanes>> normal_room;
        states.resize(3 * count);
        normal_room.resize(count);
        State *inner = states.data(), *outer = inner + count, *fluxes = outer + count;
        dealii::Tensor<1, dim, Lanes> *normals = normal_room.data();
        for (unsigned int q = 0; q < count; ++q) {
            prefetch(batch + 2, q);
            inner[q] = inner_state(batch, q);
            outer[q] = outer_state(batch, q);
            normals[q] = internal::normal_of(face, q, 0);
            fluxes[q] = flux(inner[q], outer[q], normals[q]);
        }
        this->stabilise(count, inner, outer, normals, fluxes);
        return fluxes;
    }

  private:
    /// The interior cell is never the coarser one, but it may be a ghost.
    void locate(const internal::CellFace<dim> &interior, const std::vector<dealii::Point<dim>> &points,
                std::size_t place) {
        const internal::Numbering<dim> &numbering = this->numbering;
        const bool owned = interior.cell->is_locally_owned();
        const std::size_t first =
            count * std::size_t(owned ? numbering.facets[interior.index()] : numbering.facing.at(interior.index()));
        const auto known = numbering.positions.begin() + first;
        for (const unsigned int p : internal::pair_points<dim>(points, {known, known + count})) {
            const int32_t point = numbering.face_points[first + p];
            (owned ? inner_starts : outer_starts)[place] = this->part.inner_state(point) - this->part.inner_state(0);
            (owned ? outer_starts : inner_starts)[place] = this->part.outer_state(point) - this->part.inner_state(0);
            place += Lanes::size();
        }
    }

    State gather(const std::vector<unsigned int> &starts, unsigned int batch, unsigned int q) const {
        Lanes values[components];
        dealii::vectorized_load_and_transpose(components, this->part.inner_state(0),
                                              &starts[(std::size_t(batch) * count + q) * Lanes::size()], values);
        return State(values);
    }

    /// Faces come in another order than the library's cells, which the processor cannot guess.
    void prefetch([[maybe_unused]] unsigned int batch, [[maybe_unused]] unsigned int q) const {
#ifdef __GNUC__
        const std::size_t first = (std::size_t(batch) * count + q) * Lanes::size();
        for (std::size_t k = first; k < std::min(first + Lanes::size(), inner_starts.size()); ++k) {
            __builtin_prefetch(this->part.inner_state(0) + inner_starts[k]);
            __builtin_prefetch(this->part.inner_state(0) + outer_starts[k]);
        }
#endif
    }

    const unsigned int count;

    /// Where the states lie in the library's array, by batch, point and lane.
    std::vector<unsigned int> inner_starts, outer_starts;
};

} // namespace ecav
