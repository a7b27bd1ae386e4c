// The flow of collision.toml in MFEM. ../mfem/CMakeLists.txt builds it, against a library that has the equation file.
#include "../mfem/space.h"

#include <ecav/mfem.h>

#include <cmath>
#include <cstdio>

constexpr double sound_speed = 2;

/// MFEM computes the flux. All else about the equation comes from the file.
class IsothermalFlux : public mfem::FluxFunction {
  public:
    IsothermalFlux() : FluxFunction(3, 2) {}

    double ComputeFlux(const mfem::Vector &u, mfem::ElementTransformation &, mfem::DenseMatrix &flux) const override {
        for (int axis = 0; axis < 2; ++axis) {
            for (int k = 0; k < 3; ++k)
                flux(k, axis) = u[k] * u[1 + axis] / u[0];
            flux(1 + axis, axis) += sound_speed * sound_speed * u[0];
        }
        return std::hypot(u[1], u[2]) / u[0] + sound_speed;
    }
};

int main(int count, char **arguments) try {
    mfem::Mpi::Init(count, arguments);

    // The streams part at the periodic ends, but that news does not reach the middle in time.
    mfem::Mesh strip = mfem::Mesh::MakeCartesian2D(80, 3, mfem::Element::QUADRILATERAL, false, 4, 0.3);
    const std::vector<mfem::Vector> periods{mfem::Vector({4.0, 0.0}), mfem::Vector({0.0, 0.3})};
    Space space(mfem::Mesh::MakePeriodic(strip, strip.CreatePeriodicVertexMapping(periods)), 3, 3);
    space.invert_mass();

    ecav_options options = ECAV_DEFAULT_OPTIONS;
    options.gradient |= ECAV_SENSE_SHOCKS;
    ecav::MfemPlugin plugin(ecav::NamedEquation{"isothermal gas", {{"c", sound_speed}}}, *space.dofs, {}, options);
    const IsothermalFlux gas;
    const mfem::RusanovFlux rusanov(gas);
    mfem::HyperbolicFormIntegrator integrator(plugin.stabilise(rusanov), 0);
    const auto form = space.new_form();
    form->UseExternalIntegrators();
    form->AddDomainIntegrator(&integrator);
    form->AddInteriorFaceIntegrator(&integrator);

    const auto u = space.new_field();
    mfem::VectorFunctionCoefficient initial(3, [](const mfem::Vector &x, mfem::Vector &state) {
        state = mfem::Vector({1.0, x[0] < 2 ? 1.5 * sound_speed : -1.5 * sound_speed, 0.0});
    });
    u->ProjectCoefficient(initial);

    constexpr int steps = 800;
    constexpr double end = 0.2;
    mfem::Vector moments(u->Size()), rate(u->Size());
    for (int step = 0; step < steps; ++step) {
        const mfem::Vector start = *u;
        for (const double share : {1.0, 1.0 / 4, 2.0 / 3}) {
            plugin.project(*u);
            form->Mult(*u, moments);
            plugin.add_viscous_moments(moments);
            space.solve_mass(moments, rate);
            for (int i = 0; i < u->Size(); ++i)
                (*u)[i] = start[i] + share * ((*u)[i] - start[i] + end / steps * rate[i]);
            plugin.limit(*u);
        }
    }

    double error = 0, length = 0;
    mfem::IntegrationPoint centre;
    centre.Set2(0.5, 0.5);
    for (int e = 0; e < space.mesh->GetNE(); ++e) {
        mfem::Vector x;
        space.mesh->GetElementCenter(e, x);
        if (const double distance = std::abs(x[0] - 2); distance < 0.5) {
            error += std::abs(u->GetValue(e, centre, 1) - (distance < sound_speed * end / 2 ? 4 : 1));
            ++length;
        }
    }
    error = over_processes(error) / over_processes(length);
    if (mfem::Mpi::Root())
        std::printf("mean error of the density %.4f\n", error);
} catch (const ecav::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
