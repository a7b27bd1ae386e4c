// Measurements of the MFEM plugin, which MfemTests.fs judges. The arguments are a verb and a Case.
#include "mfem_meshes.h"

#include <ecav/mfem.h>

#include <iomanip>
#include <iostream>

namespace {

using mfem::Vector;

/// Rusanov's flux with the sign of its dissipation turned round. It produces entropy at every jump.
class UnstableFlux : public mfem::RusanovFlux {
  public:
    using RusanovFlux::RusanovFlux;

    double Eval(const Vector &first, const Vector &second, const Vector &normal, mfem::FaceElementTransformations &map,
                Vector &flux) const override {
        return RusanovFlux::Eval(second, first, normal, map, flux);
    }
};

/// A wall that neither makes nor takes entropy.
class PressureFlux : public mfem::NumericalFlux {
  public:
    using NumericalFlux::NumericalFlux;

    double Eval(const Vector &state, const Vector &, const Vector &normal, mfem::FaceElementTransformations &,
                Vector &flux) const override {
        flux = 0.0;
        for (int i = 0; i < normal.Size(); ++i)
            flux[1 + i] = Gas::of(state).pressure * normal[i];
        return 0;
    }
};

std::unique_ptr<mfem::NonlinearForm> faces_of(const Space &space, const mfem::NumericalFlux &flux,
                                              const mfem::NumericalFlux &wall, int offset) {
    std::unique_ptr<mfem::NonlinearForm> form = space.new_form();
    form->AddInteriorFaceIntegrator(new mfem::HyperbolicFormIntegrator(flux, offset));
    form->AddBdrFaceIntegrator(new BoundaryIntegrator(wall, offset));
    return form;
}

double largest(const Vector &vector) {
    return over_processes(vector.CheckFinite() ? INFINITY : vector.Size() ? vector.Normlinf() : 0, MPI_MAX);
}

/// For Burgers' equation the projected states are the traces, so wrapping must change nothing.
void compare_traces(const Case &chosen, std::ostream &out) {
    const Space space = space_of(chosen, 1);
    const mfem::BurgersFlux burgers(chosen.dimension());
    const mfem::RusanovFlux rusanov(burgers);
    ecav::MfemPlugin plugin(ecav::Burgers{}, *space.dofs, {chosen.order_offset});
    mfem::GridFunction u(space.dofs.get()), own(u), wrapped(u);
    roughen(space, 0.5, u);
    faces_of(space, rusanov, rusanov, chosen.order_offset)->Mult(u, own);
    plugin.project(u);
    faces_of(space, plugin.wrap(rusanov), plugin.wrap(rusanov), chosen.order_offset)->Mult(u, wrapped);
    out << "traces " << largest(wrapped -= own) / largest(own) << '\n';
}

/// Euler's equations with the unstable flux. With "own-volume" the plugin is not told the volume term's rule.
class Scheme : public mfem::Operator {
  public:
    Scheme(const Case &chosen, Space &space, bool stabilises)
        : plugin(ecav::Euler{heat_ratio}, *space.dofs, {chosen.order_offset, {}, {}, {}, chosen.has("own-volume")},
                 {sizeof(ecav_options), 1, chosen.has("br1") ? ECAV_BR1 : ECAV_LDG, {}}),
          space(space), gives(chosen.has("own-volume")), euler(chosen.dimension(), heat_ratio), unstable(euler),
          wall(euler), volume(space.new_form()),
          faces(faces_of(space, stabilises ? plugin.stabilise(unstable) : plugin.wrap(unstable), plugin.wrap(wall),
                         chosen.order_offset)) {
        volume->AddDomainIntegrator(new mfem::HyperbolicFormIntegrator(unstable, chosen.order_offset + 3 * gives));
        space.invert_mass();
    }

    void Mult(const Vector &u, Vector &rate) const override {
        Vector moments(u.Size()), surface(u.Size());
        plugin.project(u);
        volume->Mult(u, moments);
        if (gives)
            plugin.give_volume_moments(moments);
        faces->Mult(u, surface);
        space.solve_mass(moments += surface, rate);
        plugin.add_viscous_rate(rate);
    }

    mutable ecav::MfemPlugin plugin;

  private:
    const Space &space;
    const bool gives;
    const mfem::EulerFlux euler;
    const UnstableFlux unstable;
    const PressureFlux wall;
    const std::unique_ptr<mfem::NonlinearForm> volume, faces;
};

/// By the plugin's mass rule, which differs from MFEM's where that has negative weights.
template <typename Integrand> double integrate(const Space &space, const Integrand &integrand) {
    ecav::internal::for_mfem::Rules rules({}, space.collection.GetOrder());
    double sum = 0;
    for (int e = 0; e < space.mesh->GetNE(); ++e) {
        mfem::IsoparametricTransformation map;
        space.mesh->GetElementTransformation(e, &map);
        for (const mfem::IntegrationPoint &point : rules.mass(map)) {
            map.SetIntPoint(&point);
            sum += point.weight * map.Weight() * integrand(map);
        }
    }
    return over_processes(sum);
}

void laws(const Case &chosen, std::ostream &out) {
    compare_traces(chosen, out);
    Space space = space_of(chosen, chosen.dimension() + 2);
    Scheme scheme(chosen, space, true), unstable(chosen, space, false);
    mfem::GridFunction u(space.dofs.get()), rate(u);
    roughen(space, 0.2, u);
    const ecav_entropy_parts parts = scheme.plugin.check_entropy(scheme, u);
    scheme.Mult(u, rate);

    // The elements that produce entropy get a viscosity that cancels it. What the others take must be all that is left.
    double produced = 0, taken = 0, viscosity = 0;
    for (int e = 0; e < space.mesh->GetNE(); ++e) {
        (scheme.plugin.residual(e) < 0 ? produced : taken) += std::abs(scheme.plugin.residual(e));
        viscosity += scheme.plugin.viscosity(e);
    }
    const double measured =
        integrate(space, [&](auto &map) { return Gas::of(value_at(u, map)).entropy_rate(value_at(rate, map)); });
    out << "produced " << over_processes(produced) / parts.scale << " balance "
        << (measured + over_processes(taken)) / parts.scale << " check " << (parts.rate - measured) / parts.scale
        << " faces " << parts.faces / parts.scale << " boundary " << parts.boundary / parts.scale << " uncorrected "
        << unstable.plugin.check_entropy(unstable, u).faces / parts.scale << '\n';

    const double size = largest(rate);
    out << "mass " << integrate(space, [&](auto &map) { return value_at(rate, map)[0]; }) / size << " norm "
        << std::sqrt(over_processes(rate * rate)) << " viscosity " << over_processes(viscosity) << '\n';

    // Between walls only a gas at rest is steady.
    roughen(space, 0, u);
    for (int i = 0; i < space.dofs->GetNDofs() && !chosen.has("periodic"); ++i)
        for (int k = 1; k <= chosen.dimension(); ++k)
            u[space.dofs->DofToVDof(i, k)] = 0;
    scheme.Mult(u, rate);
    out << "uniform " << largest(rate) / size << '\n';
}

/// Refines, rebalances and coarsens. Each change starts from a rough state, which MFEM alone transfers too.
void transfers(const Case &chosen, std::ostream &out) {
    const Space space = space_of(chosen, chosen.dimension() + 2);
    mfem::Mesh &mesh = *space.mesh;
    ecav::MfemPlugin plugin(ecav::Euler{heat_ratio}, *space.dofs, {chosen.order_offset});
    mfem::GridFunction u(space.dofs.get()), plain(u);
    const auto measure = [&](const mfem::GridFunction &v) {
        return std::pair{integrate(space, [&](auto &map) { return value_at(v, map)[0]; }),
                         integrate(space, [&](auto &map) { return Gas::of(value_at(v, map)).entropy(); })};
    };
    const auto change = [&](const auto &action) {
        roughen(space, 0.3, u);
        plain = u;
        const auto [mass, entropy] = measure(u);
        action();
        const double excess = plugin.transfer(u);
        plain.Update();
        const auto [new_mass, new_entropy] = measure(u);
        const auto [plain_mass, plain_entropy] = measure(plain);
        out << "elements " << mesh.GetGlobalNE() << " mass " << new_mass - mass << " entropy " << new_entropy - entropy
            << " excess " << excess << " plain_mass_change " << plain_mass - mass << " plain_gain "
            << plain_entropy - entropy << " moved " << largest(plain -= u) << '\n';
    };
    change([&] {
        mfem::Array<int> marked;
        for (int e = 0; e < mesh.GetNE(); ++e)
            if (noise(mesh, e, 0) > -0.3)
                marked.Append(e);
        mesh.GeneralRefinement(marked);
    });
    if (mesh.Conforming())
        return;
    change([&] {
        if (space.parallel_mesh())
            space.parallel_mesh()->Rebalance();
    });
    change([&] {
        Vector errors(mesh.GetNE());
        errors = 0.0;
        mesh.DerefineByError(errors, 1);
    });
}

/// Each misuse must throw on all processes.
void refusals(std::ostream &out) {
    const auto attempt = [&](const auto &action) {
        std::string message = "accepted";
        try {
            action();
        } catch (const ecav::Error &error) {
            message = error.what();
        }
        std::replace(message.begin(), message.end(), '\n', ' ');
        out << (over_processes(message == "accepted") > 0 ? "accepted" : message) << '\n';
    };
    const auto describe = [&](const Case &chosen, int variables, const mfem::IntegrationRule *mass = nullptr) {
        const Space space = space_of(chosen, variables);
        attempt([&] { ecav::MfemPlugin(ecav::Euler{}, *space.dofs, {chosen.order_offset, {}, {}, mass}); });
    };
    const Case quads{"quad", 2, 1, {"nonconforming"}};
    describe(quads, 3);
    describe({"quad", 2, -1, {}}, 4);
    describe(quads, 4, &mfem::IntRules.Get(mfem::Geometry::SQUARE, 2));
    describe({"mixed", 1, 0, {}}, 5, &mfem::IntRules.Get(mfem::Geometry::CUBE, 4));
    describe({"pyramid", 1, 0, {}}, 5);
    describe({"tet", 1, 1, {}}, 5);

    mfem::Mesh serial = mesh_of(quads), surface = mesh_of(quads);
    surface.SetCurvature(1, false, 3);
    const mfem::H1_FECollection continuous(2, 2);
    const mfem::L2_FECollection values(2, 2), integrals(2, 2, mfem::BasisType::GaussLegendre, 1);
    const auto describe_serial = [&](mfem::Mesh &mesh, const mfem::FiniteElementCollection &collection, bool varies) {
        mfem::FiniteElementSpace dofs(&mesh, &collection, 4);
        if (varies) {
            dofs.SetElementOrder(0, 3);
            dofs.Update(false);
        }
        attempt([&] { ecav::MfemPlugin(ecav::Euler{}, dofs); });
    };
    describe_serial(serial, continuous, false);
    describe_serial(serial, integrals, false);
    describe_serial(serial, values, true);
    describe_serial(surface, values, false);

    mfem::FiniteElementSpace dofs(&serial, &values, 4);
    ecav::MfemPlugin plugin(ecav::Euler{}, dofs, {1});
    const mfem::EulerFlux euler(2, heat_ratio);
    const mfem::BurgersFlux burgers(2);
    const mfem::RusanovFlux rusanov(euler), scalar(burgers);
    mfem::NonlinearForm form(&dofs);
    form.AddInteriorFaceIntegrator(new mfem::HyperbolicFormIntegrator(plugin.wrap(rusanov), 2));
    mfem::GridFunction u(&dofs), result(&dofs);
    u = 1.0;
    attempt([&] { plugin.wrap(scalar); });
    attempt([&] { form.Mult(u, result); });
    attempt([&] { plugin.project(Vector(3)); });
    plugin.project(u);
    attempt([&] { form.Mult(u, result); });
    serial.UniformRefinement();
    dofs.Update();
    u.Update();
    attempt([&] { plugin.project(u); });
    attempt([&] { plugin.transfer(u); });
}

} // namespace

int main(int argc, char **argv) {
    const std::vector<std::string> words(argv + 1, argv + argc);
    mfem::Mpi::Init(argc, argv);
    mfem::Hypre::Init();
    std::ostream out(mfem::Mpi::Root() ? std::cout.rdbuf() : nullptr);
    out << std::setprecision(15);
    if (words.at(0) == "refusals") {
        refusals(out);
        return 0;
    }
    const Case chosen{words.at(1), std::stoi(words.at(2)), std::stoi(words.at(3)), {words.begin() + 4, words.end()}};
    (words[0] == "laws" ? laws : transfers)(chosen, out);
}
