// Removes the entropy that a SolutionTransfer adds.
#pragma once

#include <deal.II/distributed/cell_data_transfer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/numerics/adaptation_strategies.h>

#include <ecav/dealii.h>

namespace ecav {

/// Make one just before execute_coarsening_and_refinement(), with the plugin of the old mesh. Call limit() once the
/// state is on the new mesh, with that mesh's plugin. On a distributed triangulation both are collective.
template <int dim> class DealiiEntropyTransfer {
  public:
    template <typename Vector>
    DealiiEntropyTransfer(const dealii::Triangulation<dim> &mesh, const DealiiPlugin<dim> &plugin, const Vector &state)
        : mesh(mesh), entropies(plugin.by_active_cell(plugin.part.cell_entropy(state.begin(), plugin.length(state)))),
          ones(entropies.size()) {
#ifdef DEAL_II_WITH_P4EST
        if constexpr (dim > 1)
            if (auto *shared = dynamic_cast<const dealii::parallel::distributed::Triangulation<dim> *>(&mesh)) {
                namespace strategies = dealii::AdaptationStrategies;
                const auto carrier =
                    std::make_shared<Carrier>(*shared, false, &strategies::Refinement::split<dim, dim, double>,
                                              &strategies::Coarsening::sum<dim, dim, double>);
                ones = 1;
                carrier->prepare_for_coarsening_and_refinement(
                    std::vector<const dealii::Vector<double> *>{&entropies, &ones});
                unpack = [carrier](std::vector<dealii::Vector<double> *> vectors) { carrier->unpack(vectors); };
                return;
            }
#endif
        for (const auto &cell : mesh.active_cell_iterators())
            by_id[cell->id()] = entropies[cell->active_cell_index()];
    }

    DealiiEntropyTransfer(const DealiiEntropyTransfer &) = delete;
    DealiiEntropyTransfer &operator=(const DealiiEntropyTransfer &) = delete;

    /// As ecav_limit_entropy. It conserves, and gives the entropy that it could not remove.
    template <typename Vector> double limit(DealiiPlugin<dim> &plugin, Vector &state) {
        dealii::Vector<double> shares(mesh.n_active_cells()), counts(mesh.n_active_cells());
        if (unpack)
            unpack({&shares, &counts});
        else
            look_up(shares, counts);

        // A cell that counts for less than one is a child, and its family is its parent's.
        std::map<dealii::CellId, int32_t> numbers;
        std::vector<int32_t> families;
        std::vector<double> bounds;
        for (const auto &cell : mesh.active_cell_iterators())
            if (cell->is_locally_owned()) {
                const double count = counts[cell->active_cell_index()];
                if (count == 1) {
                    families.push_back(-1);
                    continue;
                }
                families.push_back(
                    numbers.emplace(count < 1 ? cell->parent()->id() : cell->id(), numbers.size()).first->second);
                bounds.resize(numbers.size());
                bounds[families.back()] += shares[cell->active_cell_index()];
            }
        return plugin.part.limit_entropy(state.begin(), plugin.length(state), families, bounds);
    }

  private:
    using Carrier = dealii::parallel::distributed::CellDataTransfer<dim, dim, dealii::Vector<double>>;

    /// What the carrier gives, for a triangulation that every process knows whole.
    void look_up(dealii::Vector<double> &shares, dealii::Vector<double> &counts) const {
        for (const auto &cell : mesh.active_cell_iterators()) {
            double &share = shares[cell->active_cell_index()], &count = counts[cell->active_cell_index()];
            if (const auto parent = cell->level() > 0 ? by_id.find(cell->parent()->id()) : by_id.end();
                parent != by_id.end()) {
                count = 1.0 / cell->parent()->n_children();
                share = count * parent->second;
            }
            for (auto old = by_id.lower_bound(cell->id());
                 old != by_id.end() && (old->first == cell->id() || cell->id().is_parent_of(old->first)); ++old) {
                count += 1;
                share += old->second;
            }
        }
    }

    const dealii::Triangulation<dim> &mesh;
    dealii::Vector<double> entropies, ones;
    std::function<void(std::vector<dealii::Vector<double> *>)> unpack;
    std::map<dealii::CellId, double> by_id;
};

} // namespace ecav
