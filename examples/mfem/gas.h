// An ideal gas, and a wall for it. The fluxes inside the domain are MFEM's own.
#pragma once

#include <mfem.hpp>

#include <array>
#include <cmath>

constexpr double heat_ratio = 1.4;

struct Gas {
    double density, pressure;
    std::array<double, 3> velocity{};

    static Gas of(const mfem::Vector &state) {
        Gas gas{state[0], 0};
        for (int i = 0; i < state.Size() - 2; ++i)
            gas.velocity[i] = state[1 + i] / state[0];
        gas.pressure = (heat_ratio - 1) * (state[state.Size() - 1] - gas.kinetic_energy());
        return gas;
    }

    void write(mfem::Vector &state) const {
        state[0] = density;
        for (int i = 0; i < state.Size() - 2; ++i)
            state[1 + i] = density * velocity[i];
        state[state.Size() - 1] = pressure / (heat_ratio - 1) + kinetic_energy();
    }

    double speed() const { return std::hypot(velocity[0], velocity[1], velocity[2]); }
    double kinetic_energy() const { return density * speed() * speed() / 2; }
    double wave_speed() const { return speed() + std::sqrt(heat_ratio * pressure / density); }
    double entropy() const { return -density * std::log(pressure / std::pow(density, heat_ratio)) / (heat_ratio - 1); }

    /// How fast the entropy changes if the state changes at `rate`.
    double entropy_rate(const mfem::Vector &rate) const {
        double sum = (heat_ratio / (heat_ratio - 1) + entropy() / density - kinetic_energy() / pressure) * rate[0];
        for (int i = 0; i < rate.Size() - 2; ++i)
            sum += density * velocity[i] / pressure * rate[1 + i];
        return sum - density / pressure * rate[rate.Size() - 1];
    }
};

/// Another flux, between the first state and its mirror image.
class WallFlux : public mfem::NumericalFlux {
  public:
    explicit WallFlux(const mfem::NumericalFlux &inside) : NumericalFlux(inside.GetFluxFunction()), inside(inside) {}

    double Eval(const mfem::Vector &state, const mfem::Vector &, const mfem::Vector &normal,
                mfem::FaceElementTransformations &map, mfem::Vector &flux) const override {
        image = state;
        mfem::Vector momentum(image.GetData() + 1, normal.Size());
        momentum.Add(-2 * (momentum * normal) / (normal * normal), normal);
        return inside.Eval(state, image, normal, map, flux);
    }

  private:
    const mfem::NumericalFlux &inside;
    mutable mfem::Vector image;
};

/// The boundary's share of the face integrals, which the HyperbolicFormIntegrator of MFEM 4.8 leaves out.
class BoundaryIntegrator : public mfem::NonlinearFormIntegrator {
  public:
    BoundaryIntegrator(const mfem::NumericalFlux &flux, int order_offset) : flux(flux), order_offset(order_offset) {}

    void AssembleFaceVector(const mfem::FiniteElement &basis, const mfem::FiniteElement &,
                            mfem::FaceElementTransformations &map, const mfem::Vector &coefficients,
                            mfem::Vector &result) override {
        const int functions = basis.GetDof(), variables = flux.GetFluxFunction().num_equations;
        mfem::Vector values(functions), state(variables), outflow(variables), normal(basis.GetDim());
        result.SetSize(coefficients.Size());
        result = 0.0;
        const mfem::DenseMatrix by_variable(coefficients.GetData(), functions, variables);
        mfem::DenseMatrix moments(result.GetData(), functions, variables);
        for (const auto &point : mfem::IntRules.Get(map.GetGeometryType(), 2 * basis.GetOrder() + order_offset)) {
            map.SetAllIntPoints(&point);
            basis.CalcShape(map.GetElement1IntPoint(), values);
            by_variable.MultTranspose(values, state);
            if (normal.Size() == 1)
                normal[0] = 2 * map.GetElement1IntPoint().x - 1;
            else
                mfem::CalcOrtho(map.Jacobian(), normal);
            flux.Eval(state, state, normal, map, outflow);
            mfem::AddMult_a_VWt(-point.weight, values, outflow, moments);
        }
    }

  private:
    const mfem::NumericalFlux &flux;
    const int order_offset;
};
