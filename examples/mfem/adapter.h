// Refines and coarsens the mesh as the run goes on.
#pragma once

#include "measures.h"
#include "solver.h"

class Adapter {
  public:
    Adapter(Space &space, Solver &solver, int levels) : space(space), solver(solver), levels(levels) {}

    /// An element is refined if its need is above 1, and siblings whose needs are all below 0.1 are merged.
    void adapt(mfem::GridFunction &u, mfem::Vector needs) {
        mfem::Mesh &mesh = *space.mesh;
        last = totals(space, u);
        mfem::Array<int> marked;
        for (int e = 0; e < mesh.GetNE(); ++e)
            if (needs[e] > 1 && mesh.ncmesh->GetElementDepth(e) < levels)
                marked.Append(e);
        const long before = mesh.GetSequence();
        if (over_processes(marked.Size()) > 0) {
            mesh.GeneralRefinement(marked, 1, 1);
            ++refinements;

            // Children inherit their parent's need, so that they are not merged again at once.
            const mfem::Array<mfem::Embedding> &parents = mesh.GetRefinementTransforms().embeddings;
            mfem::Vector inherited(mesh.GetNE());
            for (int e = 0; e < mesh.GetNE(); ++e)
                inherited[e] = needs[parents[e].parent];
            needs = inherited;
            follow(u);
        }
        if (mesh.DerefineByError(needs, 0.1, 1, 2)) {
            ++coarsenings;
            follow(u);
        }
        if (space.parallel_mesh() && mesh.GetSequence() != before) {
            space.parallel_mesh()->Rebalance();
            follow(u);
        }
    }

    int refinements = 0, coarsenings = 0;

    /// The most that one transfer has raised the total entropy, for each unit of mass.
    double largest_gain = -std::numeric_limits<double>::infinity();

  private:
    void follow(mfem::GridFunction &u) {
        solver.follow_mesh(u);
        const Totals now = totals(space, u);
        const double gain = (now.entropy - last.entropy) / now.mass;
        largest_gain = gain <= largest_gain ? largest_gain : gain;
        last = now;
    }

    Space &space;
    Solver &solver;
    const int levels;
    Totals last;
};
