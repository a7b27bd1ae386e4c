// The Euler equations on MFEM's HyperbolicFormIntegrator and RusanovFlux. Each line that ECAV adds is marked.
#pragma once

#include "gas.h"
#include "space.h"

#include <ecav/mfem.h> // ECAV

#include <optional>

class Solver : public mfem::Operator {
  public:
    Solver(Space &space, int order_offset, bool with_ecav, bool with_limiter)
        : space(space), with_limiter(with_limiter), euler(space.mesh->Dimension(), heat_ratio), rusanov(euler),
          mirror(rusanov) {
        const mfem::NumericalFlux *flux = &rusanov, *wall = &mirror;
        if (with_ecav) {                                                                          // ECAV
            plugin.emplace(ecav::Euler{heat_ratio}, *space.dofs, ecav::MfemScheme{order_offset}); // ECAV
            flux = &plugin->stabilise(rusanov);                                                   // ECAV
            wall = &plugin->wrap(mirror);                                                         // ECAV
        }                                                                                         // ECAV
        inside = std::make_unique<mfem::HyperbolicFormIntegrator>(*flux, order_offset);
        boundary = std::make_unique<BoundaryIntegrator>(*wall, order_offset);
        assemble();
    }

    /// du/dt.
    void Mult(const mfem::Vector &u, mfem::Vector &rate) const override {
        if (plugin)             // ECAV
            plugin->project(u); // ECAV
        form->Mult(u, moments);
        if (plugin)                               // ECAV
            plugin->add_viscous_moments(moments); // ECAV
        rate.SetSize(height);
        space.solve_mass(moments, rate);
    }

    /// The third-order SSP Runge-Kutta method. `rate` is du/dt at the start.
    void advance(mfem::Vector &u, mfem::Vector rate, double step) {
        const mfem::Vector start = u;
        for (const double share : {1.0, 1.0 / 4, 2.0 / 3}) {
            if (share < 1)
                Mult(u, rate);
            for (int i = 0; i < height; ++i)
                u[i] = start[i] + share * (u[i] - start[i] + step * rate[i]);
            limit(u);
        }
    }

    /// By element, how badly the mesh resolves u. It needs ECAV, and the last evaluation to have been of u.
    mfem::Vector roughness(const mfem::Vector &u) const {
        return plugin->indicator(u); // ECAV
    }

    /// After each change of the mesh.
    void follow_mesh(mfem::GridFunction &u) {
        if (plugin)              // ECAV
            plugin->transfer(u); // ECAV
        space.dofs->Update();
        u.Update();
        limit(u);
        assemble();
    }

  private:
    void limit(mfem::Vector &u) {
        if (plugin && with_limiter) // ECAV
            plugin->limit(u);       // ECAV
    }

    void assemble() {
        height = width = space.dofs->GetVSize();
        moments.SetSize(height);
        space.invert_mass();
        form = space.new_form();
        form->UseExternalIntegrators();
        form->AddDomainIntegrator(inside.get());
        form->AddInteriorFaceIntegrator(inside.get());
        form->AddBdrFaceIntegrator(boundary.get());
    }

    Space &space;
    const bool with_limiter;
    const mfem::EulerFlux euler;
    const mfem::RusanovFlux rusanov;
    const WallFlux mirror;
    mutable std::optional<ecav::MfemPlugin> plugin; // ECAV
    std::unique_ptr<mfem::NonlinearFormIntegrator> inside, boundary;
    std::unique_ptr<mfem::NonlinearForm> form;
    mutable mfem::Vector moments;
};
