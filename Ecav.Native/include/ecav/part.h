// One process's plugin, with its exchanges. Each framework's adapter is built on it.
#pragma once

#include <ecav/halo.h>

namespace ecav::internal {

/// On a process that owns no cell there is no plugin, and the calls do nothing but take part in sums.
class Part {
  public:
    Part() = default;
    template <typename Communicator> explicit Part(const Communicator &communicator) : exchange(communicator) {}

    /// `describe` fills an ecav_host, and says whether it added a cell. A failure is thrown on all processes.
    template <typename Equation, typename Describe>
    void create(const Equation &equation, int dimension, const ecav_options &options, const Describe &describe) {
        std::string failure;
        try {
            variables = variables_of(equation, dimension);
            const Owned<ecav_host> host = make_host(equation, dimension);
            if (describe(host.get())) {
                ecav_plugin *made;
                check(ecav_create(host.get(), &options, &made));
                plugin.reset(made);
                check(ecav_face_states(made, &face_states));
                check(ecav_across(made, &across));
                ecav_doubles by_cell;
                check(ecav_residual(made, &by_cell));
                cells = by_cell.length;
            }
        } catch (const Error &error) {
            failure = error.what();
        }
        exchange.throw_on_all(failure);
    }

    ecav_plugin *get() const { return plugin.get(); }
    Halo &halo() { return exchange; }
    const Halo &halo() const { return exchange; }

    void project(const double *state, std::size_t length, double time = 0) {
        if (!plugin)
            return;
        exchange.finish();
        check(ecav_set_time(get(), time));
        check(ecav_project(get(), state, length));
        exchange.start(get());
    }

    /// The exchange that it starts goes on while the solver does its own integrals.
    void compute_viscosity() {
        if (!plugin)
            return;
        exchange.finish();
        check(ecav_compute_viscosity(get()));
        exchange.start(get());
    }

    /// In its place, for a solver that gives its volume moments.
    void compute_viscosity_from(const double *volume_moments, std::size_t length) {
        if (!plugin)
            return;
        exchange.finish();
        check(ecav_compute_viscosity_from(get(), volume_moments, length));
        exchange.start(get());
    }

    const double *inner_state(std::size_t point) const { return face_states.data + point * variables; }

    /// On the boundary it is the inner state.
    const double *outer_state(std::size_t point) const {
        return inner_state(across.data[point] < 0 ? point : across.data[point]);
    }

    /// As ecav_stabilise_flux. Several threads may call it at once.
    void stabilise_flux(std::size_t points, int32_t lanes, const double *inner, const double *outer,
                        const double *normals, double *flux) const {
        check(ecav_stabilise_flux(get(), points, lanes, inner, outer, normals, flux));
    }

    void add_viscous_rate(double *rate, std::size_t length) {
        exchange.finish();
        if (plugin)
            check(ecav_add_viscous_rate(get(), rate, length));
    }

    void add_viscous_moments(double *moments, std::size_t length) {
        exchange.finish();
        if (plugin)
            check(ecav_add_viscous_moments(get(), moments, length));
    }

    int32_t limit(double *state, std::size_t length) {
        exchange.finish();
        int32_t changed = 0;
        if (plugin)
            check(ecav_limit(get(), state, length, &changed));
        return changed;
    }

    /// Summed over the processes.
    ecav_entropy check_entropy(const double *state, const double *rate, std::size_t length, double inflow) const {
        ecav_entropy own{0, 0};
        on_all([&] { check(ecav_check_entropy(get(), state, rate, length, inflow, &own)); });
        return {exchange.sum(own.rate), exchange.sum(own.scale)};
    }

    /// Summed over the processes. `fluxes` goes by the library's face point and variable.
    ecav_entropy_parts check_entropy_parts(const double *state, const double *rate, std::size_t length,
                                           const std::vector<double> &fluxes, double inflow) const {
        ecav_entropy_parts own{0, 0, 0, 0, 0};
        on_all([&] { check(ecav_check_entropy_parts(get(), state, rate, length, view(fluxes), inflow, &own)); });
        return {exchange.sum(own.rate), exchange.sum(own.scale), exchange.sum(own.volume), exchange.sum(own.faces),
                exchange.sum(own.boundary)};
    }

    /// By the library's cell, for the state of the last evaluation.
    std::vector<double> indicator(const double *state, std::size_t length) const {
        return for_each_cell(ecav_indicator, state, length);
    }

    /// By the library's cell.
    std::vector<double> cell_entropy(const double *state, std::size_t length) const {
        return for_each_cell(ecav_cell_entropy, state, length);
    }

    /// As ecav_limit_entropy, with the excess summed over the processes. A family lies on one process.
    double limit_entropy(double *state, std::size_t length, const std::vector<int32_t> &families,
                         const std::vector<double> &bounds) {
        exchange.finish();
        double excess = 0;
        on_all([&] {
            check(ecav_limit_entropy(get(), state, length, {families.data(), families.size()}, view(bounds), &excess));
        });
        return exchange.sum(excess);
    }

  private:
    /// For calls that end in a sum, which a process that has failed would never reach.
    template <typename Call> void on_all(const Call &call) const {
        std::string failure;
        try {
            if (plugin)
                call();
        } catch (const Error &error) {
            failure = error.what();
        }
        exchange.throw_on_all(failure);
    }

    std::vector<double> for_each_cell(ecav_status (*fill)(ecav_plugin *, const double *, std::size_t, ecav_buffer),
                                      const double *state, std::size_t length) const {
        std::vector<double> values(cells);
        if (plugin)
            check(fill(get(), state, length, {values.data(), values.size()}));
        return values;
    }

    std::size_t variables = 0, cells = 0;
    Owned<ecav_plugin> plugin;
    ecav_doubles face_states{};
    ecav_integers across{};

    /// Last, so that its messages are complete before the plugin's buffers go.
    Halo exchange;
};

} // namespace ecav::internal
