// ECAV for a DG solver written with MFEM 4.8 and its HyperbolicFormIntegrator. It needs C++17 and libecav.
#pragma once

#include <ecav/mfem/description.h>
#include <ecav/mfem/families.h>
#include <ecav/part.h>

#include <functional>
#include <list>

namespace ecav {

/// Give the integrators the fluxes that wrap() or stabilise() return. For each right-hand side call project(), apply
/// the form, and end with add_viscous_moments() or add_viscous_rate().
///
/// The space must outlive the plugin. With a ParFiniteElementSpace, all processes make each call together, apart from
/// wrap(), stabilise(), viscosity() and residual().
class MfemPlugin {
  public:
    /// If the discretisation is not sound on some process, it throws Error on all.
    template <typename Equation>
    MfemPlugin(const Equation &equation, mfem::FiniteElementSpace &space, const MfemScheme &scheme = {},
               const ecav_options &options = ECAV_DEFAULT_OPTIONS)
        : space(space), mesh(*space.GetMesh()), scheme(scheme),
          variables(internal::variables_of(equation, mesh.Dimension())), options(options),
          create([equation](internal::Part &part, int dimension, const ecav_options &chosen, const Fill &fill) {
              part.create(equation, dimension, chosen, fill);
          }) {
        if (options.ldg_direction.data) {
            ldg_direction.assign(options.ldg_direction.data, options.ldg_direction.data + options.ldg_direction.length);
            this->options.ldg_direction = internal::view(ldg_direction);
        }
        describe();
    }

    MfemPlugin(const MfemPlugin &) = delete;
    MfemPlugin &operator=(const MfemPlugin &) = delete;

    /// The solver's flux, evaluated at the entropy-projected states. On the boundary only the first state is replaced.
    /// The result lives as long as the plugin, and `flux` must too.
    const mfem::NumericalFlux &wrap(const mfem::NumericalFlux &flux) { return fluxes.emplace_back(*this, flux, false); }

    /// As wrap(), and between elements it also applies ecav_stabilise_flux.
    const mfem::NumericalFlux &stabilise(const mfem::NumericalFlux &flux) {
        return fluxes.emplace_back(*this, flux, true);
    }

    /// Starts an evaluation. A state that is not physical gives NaN around it. Only a source needs the time.
    void project(const mfem::Vector &state, double time = 0) {
        part->project(read(state), state.Size(), time);
        if (!scheme.own_volume_term)
            part->compute_viscosity();
        has_states = !scheme.own_volume_term;
    }

    /// With own_volume_term, this comes between project() and the faces. It takes M du/dt without their integrals.
    void give_volume_moments(const mfem::Vector &moments) {
        part->compute_viscosity_from(read(moments), moments.Size());
        has_states = true;
    }

    /// Ends an evaluation by adding the viscous term to M du/dt, which is what the form gives.
    void add_viscous_moments(mfem::Vector &moments) {
        part->add_viscous_moments(write(moments), moments.Size());
        has_states = false;
    }

    /// Ends an evaluation by adding the viscous term to du/dt.
    void add_viscous_rate(mfem::Vector &rate) {
        part->add_viscous_rate(write(rate), rate.Size());
        has_states = false;
    }

    /// As ecav_limit. It gives the number of this process's elements that it changed.
    int limit(mfem::Vector &state) { return part->limit(write(state), state.Size()); }

    /// As ecav_indicator, by element. The last evaluation must have been of this state.
    mfem::Vector indicator(const mfem::Vector &state) const {
        const std::vector<double> values = part->indicator(read(state), state.Size());
        mfem::Vector result(int(values.size()));
        std::copy(values.begin(), values.end(), result.HostWrite());
        return result;
    }

    /// Call it after each refinement, derefinement or rebalancing, before `state` is updated. It updates the space,
    /// the state and the plugin, conserves, and removes the entropy that MFEM's transfer adds. It gives what it could
    /// not remove, as ecav_limit_entropy does.
    double transfer(mfem::GridFunction &state) {
        if (mesh.GetSequence() == sequence)
            return 0;
        if (state.FESpace() != &space || state.GetSequence() != space_sequence || mesh.GetSequence() != sequence + 1)
            throw Error("transfer needs the state as it was before the mesh changed, and a call after every change.");
        const std::vector<double> entropies = part->cell_entropy(state.HostRead(), state.Size());
        std::vector<internal::for_mfem::Totals> before(entropies.size());
        for (std::size_t e = 0; e < before.size(); ++e) {
            for (int k = 0; k < variables; ++k)
                before[e].push_back(integral(numbering, state.HostRead(), e, k));
            before[e].push_back(entropies[e]);
        }

        const internal::for_mfem::Families families(mesh, before, variables);
        describe();
        state.Update();
        families.conserve(numbering, write(state));
        return part->limit_entropy(write(state), state.Size(), families.of_element, families.entropies());
    }

    /// An element's coefficient in the last evaluation.
    double viscosity(int element) const { return value_of(element, ecav_viscosity); }

    /// Its entropy residual, which is negative where entropy was produced.
    double residual(int element) const { return value_of(element, ecav_residual); }

    /// As ecav_check_entropy_parts, summed over the processes. It applies `solver`, which must give the whole du/dt,
    /// and notes what the wrapped fluxes return. Each process gives the inflow through its own faces.
    ecav_entropy_parts check_entropy(const mfem::Operator &solver, const mfem::Vector &state, double inflow = 0) {
        mfem::Vector rate(state.Size());
        noted.assign(std::size_t(numbering.face_points) * variables, 0);
        solver.Mult(state, rate);
        const std::vector<double> by_point = std::move(noted);
        noted.clear();
        return part->check_entropy_parts(read(state), read(rate), state.Size(), by_point, inflow);
    }

  private:
    using Fill = std::function<bool(ecav_host *)>;

    class Flux : public mfem::NumericalFlux {
      public:
        Flux(MfemPlugin &plugin, const mfem::NumericalFlux &own, bool stabilises)
            : NumericalFlux(own.GetFluxFunction()), plugin(plugin), own(own), stabilises(stabilises) {
            if (fluxFunction.num_equations != plugin.variables)
                throw Error("The flux has " + std::to_string(fluxFunction.num_equations) +
                            " equations, and the plugin has " + std::to_string(plugin.variables) + ".");
        }

        double Eval(const mfem::Vector &, const mfem::Vector &given, const mfem::Vector &normal,
                    mfem::FaceElementTransformations &map, mfem::Vector &flux) const override {
            if (!plugin.has_states)
                throw Error("A wrapped flux comes after project(), and after give_volume_moments() if the scheme has "
                            "its own volume term, and before the viscous term is added.");
            const internal::Part &part = *plugin.part;
            const int32_t point = plugin.numbering.locate(map);
            const mfem::Vector inner(const_cast<double *>(part.inner_state(point)), plugin.variables);
            const mfem::Vector outer(const_cast<double *>(part.outer_state(point)), plugin.variables);
            const double speed = own.Eval(inner, map.Elem2No < 0 ? given : outer, normal, map, flux);
            if (stabilises && map.Elem2No >= 0)
                part.stabilise_flux(1, 1, inner.GetData(), outer.GetData(), normal.GetData(), flux.GetData());
            if (!plugin.noted.empty())
                plugin.note(point, flux, normal.Norml2());
            return speed;
        }

      private:
        MfemPlugin &plugin;
        const mfem::NumericalFlux &own;
        const bool stabilises;
    };

    std::unique_ptr<internal::Part> new_part() const {
#ifdef MFEM_USE_MPI
        if (auto *parallel = dynamic_cast<mfem::ParMesh *>(&mesh)) {
            parallel->ExchangeFaceNbrData();
            return std::make_unique<internal::Part>(parallel->GetComm());
        }
#endif
        return std::make_unique<internal::Part>();
    }

    void describe() {
        has_states = false;
        space.Update();
        part = new_part();
        create(*part, mesh.Dimension(), options, [&](ecav_host *host) {
            numbering = internal::for_mfem::Description(space, scheme, variables, host).add_elements(part->halo());
            return mesh.GetNE() > 0;
        });
        sequence = mesh.GetSequence();
        nodes_sequence = mesh.GetNodesSequence();
        space_sequence = space.GetSequence();
    }

    void require_fit(const mfem::Vector &vector) const {
        if (mesh.GetSequence() != sequence || mesh.GetNodesSequence() != nodes_sequence ||
            space.GetSequence() != space_sequence)
            throw Error("The mesh or the space has changed. Call transfer(), or make a new plugin.");
        if (vector.Size() != space.GetVSize())
            throw Error("The vector has " + std::to_string(vector.Size()) + " entries, and the space has " +
                        std::to_string(space.GetVSize()) + ".");
    }

    const double *read(const mfem::Vector &vector) const {
        require_fit(vector);
        return vector.HostRead();
    }

    double *write(mfem::Vector &vector) const {
        require_fit(vector);
        return vector.HostReadWrite();
    }

    /// MFEM evaluates a face once, and the library wants both of its sides.
    void note(int32_t point, const mfem::Vector &flux, double length) {
        ecav_integers across;
        internal::check(ecav_across(part->get(), &across));
        for (int k = 0; k < variables; ++k) {
            noted[std::size_t(point) * variables + k] = flux[k] / length;
            if (const int32_t other = across.data[point]; other >= 0 && other < numbering.face_points)
                noted[std::size_t(other) * variables + k] = -flux[k] / length;
        }
    }

    double value_of(int element, ecav_status (*get)(ecav_plugin *, ecav_doubles *)) const {
        if (std::size_t(element) >= numbering.elements.size())
            throw Error("This process has no element " + std::to_string(element) + ".");
        ecav_doubles values;
        internal::check(get(part->get(), &values));
        return values.data[element];
    }

    mfem::FiniteElementSpace &space;
    mfem::Mesh &mesh;
    const MfemScheme scheme;
    const int variables;
    ecav_options options;
    std::vector<double> ldg_direction;

    /// Remembers the equation, for the plugins of later meshes.
    const std::function<void(internal::Part &, int, const ecav_options &, const Fill &)> create;

    std::unique_ptr<internal::Part> part;
    internal::for_mfem::Numbering numbering;
    long sequence = 0, nodes_sequence = 0, space_sequence = 0;
    bool has_states = false;
    std::list<Flux> fluxes;

    /// Empty outside check_entropy().
    std::vector<double> noted;
};

} // namespace ecav
