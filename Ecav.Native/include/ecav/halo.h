// What the processes of a parallel solver tell each other. Include the solver's own headers first: this one uses MPI
// if they do.
#pragma once

#include <ecav/calls.h>

#include <map>
#include <set>
#include <string>
#include <tuple>

namespace ecav::internal {

class Halo {
  public:
    /// For a serial solver.
    Halo() = default;

    /// Works on a copy, so that its messages cannot meet the solver's. A serial program need not have started MPI.
    template <typename Communicator> explicit Halo([[maybe_unused]] const Communicator &given) {
#ifdef MPI_VERSION
        int started = 0;
        MPI_Initialized(&started);
        if (started)
            MPI_Comm_size(given, &processes);
        if (processes > 1)
            MPI_Comm_dup(given, &communicator);
#endif
    }

    Halo(const Halo &) = delete;
    Halo &operator=(const Halo &) = delete;

    ~Halo() {
#ifdef MPI_VERSION
        int ended = 0;
        MPI_Finalized(&ended);
        if (processes > 1 && !ended) {
            finish();
            MPI_Comm_free(&communicator);
        }
#endif
    }

    /// Gives the faces their ECAV_HALO indices. A Face is a tuple of the other process and then a name that both
    /// processes know it by. They thus sort their common faces alike, and each message is one slice.
    template <typename Face> std::map<Face, int32_t> number(const std::set<Face> &faces) {
        std::map<Face, int32_t> numbers;
        faces_by_process.clear();
        for (const Face &face : faces) {
            numbers.emplace(face, numbers.size());
            ++faces_by_process[std::get<0>(face)];
        }
        face_count = faces.size();
        return numbers;
    }

    void start([[maybe_unused]] ecav_plugin *plugin) {
#ifdef MPI_VERSION
        ecav_doubles outgoing;
        ecav_buffer incoming;
        check(ecav_halo(plugin, &outgoing, &incoming));
        for (const auto &[process, faces] : faces_by_process) {
            const int count = outgoing.length / face_count * faces;
            if (MPI_Irecv(incoming.data, count, MPI_DOUBLE, process, 0, communicator, &requests.emplace_back()) ||
                MPI_Isend(outgoing.data, count, MPI_DOUBLE, process, 0, communicator, &requests.emplace_back()))
                throw Error("MPI could not start the exchange of face data.");
            incoming.data += count;
            outgoing.data += count;
        }
#endif
    }

    void finish() {
#ifdef MPI_VERSION
        if (!requests.empty())
            MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
        requests.clear();
#endif
    }

    /// Over all processes.
    double sum(double value) const {
#ifdef MPI_VERSION
        if (processes > 1)
            MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, communicator);
#endif
        return value;
    }

    /// Throws the first failure that is not empty on all processes. One that went on alone would wait for ever.
    void throw_on_all(std::string failure) const {
#ifdef MPI_VERSION
        if (processes > 1) {
            int first = processes, length = failure.size();
            if (!failure.empty())
                MPI_Comm_rank(communicator, &first);
            MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator);
            if (first == processes)
                return;
            MPI_Bcast(&length, 1, MPI_INT, first, communicator);
            failure.resize(length);
            MPI_Bcast(failure.data(), length, MPI_CHAR, first, communicator);
        }
#endif
        if (!failure.empty())
            throw Error(failure);
    }

  private:
    std::map<int, std::size_t> faces_by_process;
    std::size_t face_count = 0;
#ifdef MPI_VERSION
    int processes = 1;
    MPI_Comm communicator = MPI_COMM_NULL;
    std::vector<MPI_Request> requests;
#endif
};

} // namespace ecav::internal
