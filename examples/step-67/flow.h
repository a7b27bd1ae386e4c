// A flow on step-67's operator and time stepper, on a mesh that may adapt. The lines that ECAV adds are marked.
#pragma once

#include <plain.h>
#include <with_ecav.h>

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/dofs/dof_tools.h>
#include <ecav/dealii/transfer.h> // ECAV

constexpr unsigned int degree = Plain::fe_degree;
using Field = dealii::LinearAlgebra::distributed::Vector<double>;
using Mesh = dealii::parallel::distributed::Triangulation<2>;

/// With `with_ecav` false it is the tutorial's operator as it comes.
template <bool with_ecav> struct Flow {
    dealii::TimerOutput timer{std::cerr, dealii::TimerOutput::never, dealii::TimerOutput::wall_times};
    Mesh &mesh;
    const dealii::MappingQ<2> mapping;
    dealii::DoFHandler<2> dofs{mesh};
    std::conditional_t<with_ecav, WithEcav::EulerOperator<2, degree, degree + 2>,
                       Plain::EulerOperator<2, degree, degree + 2>>
        euler{timer};
    const Plain::LowStorageRungeKuttaIntegrator stepper{Plain::lsrk_scheme};
    Field u, rate, spare;

    Flow(Mesh &mesh, unsigned int mapping_degree) : mesh(mesh), mapping(mapping_degree) { distribute(); }

    /// The tutorial's own rule.
    double stable_step() const {
        return Plain::courant_number * stepper.n_stages() / euler.compute_cell_transport_speed(u);
    }

    void advance(double time, double step) { stepper.perform_time_step(euler, time, step, u, rate, spare); }

    /// By active cell, how badly the mesh resolves u. The last evaluation must have been of u.
    dealii::Vector<double> roughness() const {
        return euler.plugin->indicator(u); // ECAV
    }

    /// Carries out the flags on the mesh.
    void adapt() {
        Field old(dofs.locally_owned_dofs(), dealii::DoFTools::extract_locally_relevant_dofs(dofs), MPI_COMM_WORLD);
        old.copy_locally_owned_data_from(u);
        old.update_ghost_values();
        dealii::parallel::distributed::SolutionTransfer<2, Field> transfer(dofs);
        mesh.prepare_coarsening_and_refinement();
        transfer.prepare_for_coarsening_and_refinement(old);
        const auto move = [&] {
            mesh.execute_coarsening_and_refinement();
            distribute();
            transfer.interpolate(u);
        };
        if constexpr (with_ecav) {
            ecav::DealiiEntropyTransfer<2> entropy(mesh, *euler.plugin, u); // ECAV
            move();
            entropy.limit(*euler.plugin, u); // ECAV
            euler.plugin->limit(u);          // ECAV
        } else
            move();
    }

  private:
    void distribute() {
        dofs.distribute_dofs(dealii::FESystem<2>(dealii::FE_DGQ<2>(degree), 4));
        euler.reinit(mapping, dofs);
        for (Field *field : {&u, &rate, &spare})
            euler.initialize_vector(*field);
    }
};
