// What MFEM's last refinement or derefinement has made of which elements.
#pragma once

#include <ecav/mfem/numbering.h>

#include <numeric>

namespace ecav::internal::for_mfem {

/// What a transfer must keep for an element: the integral of each variable, and then that of the entropy.
using Totals = std::vector<double>;

inline double integral(const Numbering &numbering, const double *state, int element, int variable) {
    const std::vector<double> &integrals = numbering.elements[element].integrals;
    double sum = 0;
    for (std::size_t i = 0; i < integrals.size(); ++i)
        sum += integrals[i] * state[numbering.place(element, variable, i)];
    return sum;
}

/// A family is the children of a refined element, or one element that has replaced its children.
class Families {
  public:
    /// `before` is by old element. After a derefinement in parallel, this is collective.
    Families(mfem::Mesh &mesh, const std::vector<Totals> &before, int variables)
        : of_element(mesh.GetNE(), -1), variables(variables) {
        if (mesh.GetLastOperation() == mfem::Mesh::REFINE)
            find_children(mesh, before);
        else if (mesh.GetLastOperation() == mfem::Mesh::DEREFINE)
            find_parents(gather_children(mesh, before));
    }

    /// MFEM transfers on the reference element, which does not conserve where the Jacobian varies. This shifts each
    /// family by the constant that restores its integrals. Every L2 basis of MFEM adds up to one.
    void conserve(const Numbering &numbering, double *state) const {
        std::vector<Totals> missing = totals;
        std::vector<double> volumes(totals.size());
        for (std::size_t e = 0; e < of_element.size(); ++e)
            if (const int32_t family = of_element[e]; family >= 0) {
                const std::vector<double> &integrals = numbering.elements[e].integrals;
                volumes[family] += std::accumulate(integrals.begin(), integrals.end(), 0.0);
                for (int k = 0; k < variables; ++k)
                    missing[family][k] -= integral(numbering, state, e, k);
            }
        for (std::size_t e = 0; e < of_element.size(); ++e)
            if (const int32_t family = of_element[e]; family >= 0)
                for (int k = 0; k < variables; ++k)
                    for (std::size_t i = 0; i < numbering.elements[e].integrals.size(); ++i)
                        state[numbering.place(e, k, i)] += missing[family][k] / volumes[family];
    }

    std::vector<double> entropies() const {
        std::vector<double> result;
        for (const Totals &family : totals)
            result.push_back(family.back());
        return result;
    }

    /// -1 for an element that has not changed.
    std::vector<int32_t> of_element;

  private:
    void find_children(mfem::Mesh &mesh, const std::vector<Totals> &before) {
        const mfem::Array<mfem::Embedding> &embeddings = mesh.GetRefinementTransforms().embeddings;
        std::vector<std::vector<int>> children(before.size());
        for (int e = 0; e < mesh.GetNE(); ++e)
            children.at(embeddings[e].parent).push_back(e);
        for (std::size_t parent = 0; parent < before.size(); ++parent)
            if (children[parent].size() > 1) {
                for (const int child : children[parent])
                    of_element[child] = totals.size();
                totals.push_back(before[parent]);
            }
    }

    void find_parents(const std::vector<std::vector<Totals>> &children) {
        for (std::size_t e = 0; e < children.size(); ++e)
            if (children[e].size() > 1) {
                of_element[e] = totals.size();
                Totals &sum = totals.emplace_back(variables + 1);
                for (const Totals &child : children[e])
                    std::transform(sum.begin(), sum.end(), child.begin(), sum.begin(), std::plus<>());
            }
    }

    /// By new element, the totals of the old ones that it covers.
    std::vector<std::vector<Totals>> gather_children(mfem::Mesh &mesh, const std::vector<Totals> &before) const {
        const mfem::Array<mfem::Embedding> &embeddings = mesh.ncmesh->GetDerefinementTransforms().embeddings;
        std::vector<std::vector<Totals>> children(mesh.GetNE());
        const auto is_local = [&](int element) { return element >= 0 && element < mesh.GetNE(); };
        for (std::size_t old = 0; old < before.size(); ++old)
            if (is_local(embeddings[old].parent))
                children[embeddings[old].parent].push_back(before[old]);
#ifdef MFEM_USE_MPI
        // Siblings may have lived on several processes. Ghosts follow the local elements, in their owners' order.
        if (const auto *parallel = dynamic_cast<const mfem::ParMesh *>(&mesh)) {
            constexpr int tag = 4531;
            std::vector<MPI_Request> sends;
            for (std::size_t old = 0; old < before.size(); ++old)
                if (const int parent = embeddings[old].parent; !is_local(parent))
                    MPI_Isend(before[old].data(), variables + 1, MPI_DOUBLE,
                              parent < 0 ? -1 - parent : parallel->pncmesh->ElementRank(parent), tag,
                              parallel->GetComm(), &sends.emplace_back());
            for (int old = before.size(); old < embeddings.Size(); ++old)
                if (const int parent = embeddings[old].parent; is_local(parent))
                    MPI_Recv(children[parent].emplace_back(variables + 1).data(), variables + 1, MPI_DOUBLE,
                             parallel->pncmesh->GetDerefineOldRanks()[old], tag, parallel->GetComm(),
                             MPI_STATUS_IGNORE);
            for (MPI_Request &send : sends)
                MPI_Wait(&send, MPI_STATUS_IGNORE);
        }
#endif
        return children;
    }

    int variables;
    std::vector<Totals> totals;
};

} // namespace ecav::internal::for_mfem
