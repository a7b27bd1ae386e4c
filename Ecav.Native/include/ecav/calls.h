// ecav.h in C++ terms: exceptions, and handles that destroy themselves.
#pragma once

#include <ecav.h>

#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace ecav {

/// What the plugin throws when the library or this header refuses something.
class Error : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// An ideal gas. The components are density, momentum and total energy.
struct Euler {
    double gamma = 1.4;
};

/// The flux is u^2/2 along every axis.
struct Burgers {};

/// Any equation of ecav_host_create. `fields` writes the fields' values at a position, and must not throw.
struct NamedEquation {
    std::string name;
    std::map<std::string, double> parameters = {};
    std::function<void(const double *x, double *values)> fields = {};
};

namespace internal {

inline void check(ecav_status status) {
    if (status != ECAV_OK)
        throw Error(ecav_last_error());
}

struct Destroy {
    void operator()(ecav_host *host) const { ecav_host_destroy(host); }
    void operator()(ecav_plugin *plugin) const { ecav_destroy(plugin); }
};

template <typename Handle> using Owned = std::unique_ptr<Handle, Destroy>;

inline ecav_doubles view(const std::vector<double> &numbers) { return {numbers.data(), numbers.size()}; }

inline Owned<ecav_host> make_host(const Euler &euler, int dimension) {
    ecav_host *host;
    check(ecav_host_create_euler(dimension, euler.gamma, &host));
    return Owned<ecav_host>(host);
}

inline Owned<ecav_host> make_host(const Burgers &, int dimension) {
    ecav_host *host;
    check(ecav_host_create_burgers(dimension, &host));
    return Owned<ecav_host>(host);
}

/// The equation must outlive the host.
inline Owned<ecav_host> make_host(const NamedEquation &equation, int dimension) {
    std::vector<ecav_parameter> parameters;
    for (const auto &[name, value] : equation.parameters)
        parameters.push_back({name.c_str(), value});
    ecav_host *made;
    check(ecav_host_create(equation.name.c_str(), dimension, parameters.data(), parameters.size(), &made));
    Owned<ecav_host> host(made);
    const auto call = [](const double *x, double *values, void *user) {
        static_cast<const NamedEquation *>(user)->fields(x, values);
    };
    if (equation.fields)
        check(ecav_host_set_fields(made, call, const_cast<NamedEquation *>(&equation)));
    return host;
}

inline int variables_of(const NamedEquation &equation, int dimension) {
    int32_t variables, fields;
    check(ecav_host_counts(make_host(equation, dimension).get(), &variables, &fields));
    return variables;
}

constexpr int variables_of(const Euler &, int dimension) { return dimension + 2; }
constexpr int variables_of(const Burgers &, int) { return 1; }

} // namespace internal
} // namespace ecav
