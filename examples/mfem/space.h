// A mesh and a DG space on it: MFEM's serial classes on one process, and its parallel ones on several.
#pragma once

#include <mfem.hpp>

#include <memory>
#include <vector>

struct Space {
    Space(mfem::Mesh whole, int degree, int variables, int basis = mfem::BasisType::GaussLegendre,
          mfem::Ordering::Type ordering = mfem::Ordering::byNODES)
        : collection(degree, whole.Dimension(), basis) {
        if (mfem::Mpi::WorldSize() == 1) {
            mesh = std::make_unique<mfem::Mesh>(std::move(whole));
            dofs = std::make_unique<mfem::FiniteElementSpace>(mesh.get(), &collection, variables, ordering);
        } else {
            mesh = std::make_unique<mfem::ParMesh>(MPI_COMM_WORLD, whole);
            dofs = std::make_unique<mfem::ParFiniteElementSpace>(parallel_mesh(), &collection, variables, ordering);
        }
    }

    /// Null on one process.
    mfem::ParMesh *parallel_mesh() const { return dynamic_cast<mfem::ParMesh *>(mesh.get()); }

    std::unique_ptr<mfem::GridFunction> new_field() const { return make<mfem::GridFunction, mfem::ParGridFunction>(); }
    std::unique_ptr<mfem::NonlinearForm> new_form() const {
        return make<mfem::NonlinearForm, mfem::ParNonlinearForm>();
    }

    /// Once for each mesh. Without a rule it takes MFEM's default.
    void invert_mass(const mfem::IntegrationRule *rule = nullptr) {
        mfem::InverseIntegrator inverse(new mfem::MassIntegrator(rule));
        inverse_masses.resize(mesh->GetNE());
        for (int e = 0; e < mesh->GetNE(); ++e)
            inverse.AssembleElementMatrix(*dofs->GetFE(e), *mesh->GetElementTransformation(e), inverse_masses[e]);
    }

    void solve_mass(const mfem::Vector &moments, mfem::Vector &result) const {
        mfem::Array<int> places;
        mfem::DenseMatrix given, solved;
        for (int e = 0; e < mesh->GetNE(); ++e) {
            dofs->GetElementVDofs(e, places);
            given.SetSize(inverse_masses[e].Height(), dofs->GetVDim());
            solved.SetSize(given.Height(), given.Width());
            moments.GetSubVector(places, given.GetData());
            mfem::Mult(inverse_masses[e], given, solved);
            result.SetSubVector(places, solved.GetData());
        }
    }

    mfem::L2_FECollection collection;
    std::unique_ptr<mfem::Mesh> mesh;
    std::unique_ptr<mfem::FiniteElementSpace> dofs;

  private:
    template <typename Serial, typename Parallel> std::unique_ptr<Serial> make() const {
        if (auto *parallel = dynamic_cast<mfem::ParFiniteElementSpace *>(dofs.get()))
            return std::make_unique<Parallel>(parallel);
        return std::make_unique<Serial>(dofs.get());
    }

    std::vector<mfem::DenseMatrix> inverse_masses;
};

inline double over_processes(double value, MPI_Op operation = MPI_SUM) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
    return value;
}
