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
            }
        } catch (const Error &error) {
            failure = error.what();
        }
        exchange.throw_on_all(failure);
    }

    ecav_plugin *get() const { return plugin.get(); }
    Halo &halo() { return exchange; }
    const Halo &halo() const { return exchange; }

    void project(const double *state, std::size_t length) {
        if (!plugin)
            return;
        exchange.finish();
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

    const double *inner_state(std::size_t point) const { return face_states.data + point * variables; }

    /// On the boundary it is the inner state.
    const double *outer_state(std::size_t point) const {
        return inner_state(across.data[point] < 0 ? point : across.data[point]);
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
        if (plugin)
            check(ecav_check_entropy(get(), state, rate, length, inflow, &own));
        return {exchange.sum(own.rate), exchange.sum(own.scale)};
    }

  private:
    std::size_t variables = 0;
    Owned<ecav_plugin> plugin;
    ecav_doubles face_states{};
    ecav_integers across{};

    /// Last, so that its messages are complete before the plugin's buffers go.
    Halo exchange;
};

} // namespace ecav::internal
