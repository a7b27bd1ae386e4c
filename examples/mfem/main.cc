// Runs a shock tube, a blast or a vortex, with or without ECAV. --help lists the options.
#include "adapter.h"

#include <fstream>
#include <iomanip>
#include <iostream>

namespace {

struct Settings {
    std::string problem = "tube", shape = "quad", table, paraview;
    int degree = 3, cells = 32, order_offset = 1, levels = 0, every = 10;
    double end = -1, courant = 0.6, threshold = 1e-5;
    bool ecav = true, limiter = false, curved = false, sweep = false;

    void declare(mfem::OptionsParser &options) {
        options.AddOption(&ecav, "-v", "--ecav", "-no-v", "--no-ecav", "Add ECAV.");
        options.AddOption(&limiter, "-m", "--limiter", "-no-m", "--no-limiter", "Apply ECAV's limiter too.");
        options.AddOption(&problem, "-p", "--problem", "tube, blast or vortex.");
        options.AddOption(&shape, "-s", "--shape", "quad, triangle or hex.");
        options.AddOption(&curved, "-b", "--curved", "-no-b", "--straight", "Bend the mesh.");
        options.AddOption(&cells, "-n", "--cells", "Along the first axis, before refinement. An even number.");
        options.AddOption(&degree, "-o", "--degree", "Of the polynomials.");
        options.AddOption(&order_offset, "-q", "--order-offset", "The flux's rules have this order above 2 x degree.");
        options.AddOption(&end, "-t", "--end", "The final time, or -1 for the problem's own.");
        options.AddOption(&courant, "-c", "--courant", "The Courant number.");
        options.AddOption(&levels, "-l", "--levels", "How often an element may be halved.");
        options.AddOption(&every, "-e", "--every", "The steps between adaptations.");
        options.AddOption(&threshold, "-r", "--threshold", "Refine where ECAV's indicator is above this.");
        options.AddOption(&sweep, "-w", "--sweep", "-no-w", "--no-sweep", "Refine a moving band instead.");
        options.AddOption(&table, "-f", "--table", "Write points to this path, followed by each process's number.");
        options.AddOption(&paraview, "-g", "--paraview", "Write the last state into this folder.");
    }

    void check() const {
        const auto require = [](bool holds, const char *message) {
            if (!holds)
                throw std::invalid_argument(message);
        };
        require(degree >= 1 && degree <= 8, "--degree must be from 1 to 8.");
        require(cells >= 4 && cells <= 4096 && cells % 2 == 0, "--cells must be even, and from 4 to 4096.");
        require(order_offset >= 0 && order_offset <= 8, "--order-offset must be from 0 to 8.");
        require(levels >= 0 && levels <= 6, "--levels must be from 0 to 6.");
        require(every > 0 && courant > 0 && threshold > 0, "--every, --courant and --threshold must be positive.");
        require(end >= 0 || end == -1, "--end must not be negative.");
        require(ecav || !limiter, "--limiter needs ECAV.");
        require(ecav || sweep || !levels, "--levels needs ECAV's indicator, or --sweep.");
    }
};

mfem::Vector centre_of(mfem::Mesh &mesh, int element) {
    mfem::Vector centre;
    mesh.GetElementCenter(element, centre);
    return centre;
}

void set_initial_state(const Space &space, const Problem &problem, mfem::GridFunction &u) {
    mfem::Array<int> places;
    mfem::Vector state(u.VectorDim()), x;
    for (int e = 0; e < space.mesh->GetNE(); ++e) {
        const mfem::IntegrationRule &nodes = space.dofs->GetFE(e)->GetNodes();
        space.dofs->GetElementVDofs(e, places);
        for (int i = 0; i < nodes.Size(); ++i) {
            space.mesh->GetElementTransformation(e)->Transform(nodes[i], x);
            problem.flow(0, problem.smooth ? x : centre_of(*space.mesh, e)).write(state);
            for (int k = 0; k < state.Size(); ++k)
                u[places[k * nodes.Size() + i]] = state[k];
        }
    }
}

/// The needs of a band that covers an eighth of the box, and crosses its middle as `progress` goes from 0 to 1.
mfem::Vector band(mfem::Mesh &mesh, double length, double progress) {
    mfem::Vector needs(mesh.GetNE());
    for (int e = 0; e < mesh.GetNE(); ++e)
        needs[e] = std::abs(centre_of(mesh, e)[0] / length - (progress - 0.5) / 8) < 1.0 / 16 ? 2 : 0;
    return needs;
}

void write(const Settings &settings, const Space &space, mfem::GridFunction &u) {
    if (!settings.table.empty()) {
        std::ofstream file(settings.table + std::to_string(mfem::Mpi::WorldRank()));
        file << "x y weight level density\n" << std::setprecision(12);
        for_each_point(space, 2, [&](mfem::ElementTransformation &map, double weight) {
            const mfem::Vector x = position(map);
            const int level = space.mesh->ncmesh ? space.mesh->ncmesh->GetElementDepth(map.ElementNo) : 0;
            file << x[0] << ' ' << x[1] << ' ' << weight << ' ' << level << ' ' << value_at(u, map)[0] << '\n';
        });
        if (over_processes(!file.flush()) > 0)
            throw std::invalid_argument("Cannot write " + settings.table + ".");
    }
    if (!settings.paraview.empty()) {
        mfem::ParaViewDataCollection output(settings.paraview, space.mesh.get());
        output.SetLevelsOfDetail(settings.degree);
        output.SetHighOrderOutput(true);
        output.SetCycle(0);
        output.RegisterField("state", &u);
        output.Save();
        if (over_processes(output.Error()) > 0)
            throw std::invalid_argument("Cannot write " + settings.paraview + ".");
    }
}

int run(const Settings &settings, std::ostream &out) {
    const Problem problem = problem_named(settings.problem);
    mfem::Mesh whole = make_mesh(problem, settings.shape, settings.cells, settings.curved);
    const int dimension = whole.Dimension();
    if (settings.levels > 0)
        whole.EnsureNCMesh(true);

    // The run starts on the finest mesh, and soon coarsens where it can.
    for (int level = 0; level < settings.levels; ++level)
        whole.UniformRefinement();
    Space space(std::move(whole), settings.degree, dimension + 2);
    Solver solver(space, settings.order_offset, settings.ecav, settings.limiter);
    Adapter adapter(space, solver, settings.levels);
    const std::unique_ptr<mfem::GridFunction> u = space.new_field();
    set_initial_state(space, problem, *u);
    const Totals first = totals(space, *u);

    const double end = settings.end < 0 ? problem.end : settings.end;
    const double courant = settings.courant / (dimension * (settings.degree + 1) * (settings.degree + 1) / 2.0);
    double time = 0, largest_rate = -std::numeric_limits<double>::infinity();
    int steps = 0, adapted = 0;
    bool physical;
    for (;;) {
        mfem::GridFunction rate(space.dofs.get());
        solver.Mult(*u, rate);
        const Health health = examine(space, *u, rate);
        if (!(physical = health.physical))
            break;
        largest_rate = std::max(largest_rate, health.entropy_rate);
        if (time >= end)
            break;
        if (settings.levels > 0 && steps == adapted + settings.every) {
            adapter.adapt(*u, settings.sweep ? band(*space.mesh, problem.length, time / end)
                                             : solver.roughness(*u) /= settings.threshold);
            adapted = steps;
            continue;
        }
        const double step = std::min(courant * health.crossing_time, end - time);
        solver.advance(*u, rate, step);
        time = step == end - time ? end : time + step;
        ++steps;
    }

    out << (physical ? "finished" : "blew up") << " at t = " << time << " after " << steps << " steps\n"
        << "largest relative entropy rate " << std::setprecision(15) << largest_rate << '\n';
    if (!physical)
        return 3;
    const Totals last = totals(space, *u);
    out << "relative change of mass " << last.mass / first.mass - 1 << " and of energy "
        << last.energy / first.energy - 1 << '\n';
    if (settings.levels > 0)
        out << "refinements " << adapter.refinements << " coarsenings " << adapter.coarsenings << " final elements "
            << space.mesh->GetGlobalNE() << "\nlargest entropy gain of a transfer " << adapter.largest_gain << '\n';
    if (problem.smooth)
        out << "L2 error " << distance(space, *u, problem, end) << '\n';
    write(settings, space, *u);
    return 0;
}

} // namespace

int main(int argc, char **argv) {
    mfem::Mpi::Init(argc, argv);
    mfem::Hypre::Init();
    std::ostream out(mfem::Mpi::Root() ? std::cout.rdbuf() : nullptr);
    std::ostream errors(mfem::Mpi::Root() ? std::cerr.rdbuf() : nullptr);
    Settings settings;
    mfem::OptionsParser options(argc, argv);
    settings.declare(options);
    options.Parse();
    if (!options.Good()) {
        options.PrintUsage(options.Help() ? out : errors);
        return options.Help() ? 0 : 2;
    }
    try {
        settings.check();
        return run(settings, out);
    } catch (const std::exception &error) {
        errors << error.what() << '\n';
        return 2;
    }
}
