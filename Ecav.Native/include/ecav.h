/* Entropy correction artificial viscosity for a DG solver of your own. C99, and usable from C++.
 *
 * Describe your discretisation once in an ecav_host, and make an ecav_plugin from it. Then, in each right-hand side:
 *
 *   1. ecav_project;
 *   2. give your interface flux the ecav_face_states in place of the traces of u;
 *   3. ecav_add_viscous_rate or ecav_add_viscous_moments.
 *
 * Tables are flat, with the last index running fastest. The library keeps no array of yours after a call. Calls on
 * different handles may run at the same time; calls on one handle must not. The library cannot be unloaded, nor used
 * in the child of a fork. */
#ifndef ECAV_H
#define ECAV_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A call that is refused leaves its handle as it was, and ecav_last_error says why. */
typedef enum ecav_status {
    ECAV_OK = 0,
    ECAV_BAD_ARGUMENT = 1,    /* A null pointer, an array that is too short, or a value out of range. */
    ECAV_BAD_HANDLE = 2,      /* Null, destroyed, of the other type, or made up. */
    ECAV_BAD_DESCRIPTION = 3, /* The host's description is not sound. The text has a line for each finding. */
    ECAV_BAD_ORDER = 4,       /* The call does not fit the stage that the evaluation has reached. */
    ECAV_OUT_OF_MEMORY = 5,
    ECAV_INTERNAL_ERROR = 6
} ecav_status;

/* The reason for this thread's last failed call, in UTF-8, or "". It is valid until the thread's next failure. */
const char *ecav_last_error(void);

/* How many cells this build works on at once: 2, 4 or 8. */
int ecav_lanes(void);

/* An array and its number of entries. An empty one may be null. */
typedef struct ecav_doubles {
    const double *data;
    size_t length;
} ecav_doubles;

/* ---- Describing the discretisation ---- */

typedef struct ecav_host ecav_host;

/* A reference element, of any shape and in any basis, with the rule of your mass matrix. A face that has fewer points
 * than the others fills up, at its end, with points of weight zero.
 *
 * A cell with a hanging face has an element of its own, in which each finer neighbour's face counts as a face: with
 * the normal of the whole face, the fine face's points, and weights that add up to its share of the whole. */
typedef struct ecav_element {
    int32_t functions;         /* The number of basis functions. */
    int32_t function_stride;   /* How far apart your arrays hold the coefficients of consecutive functions, */
    int32_t variable_stride;   /* and of consecutive variables. */
    ecav_doubles weights;      /* Of the volume quadrature points. */
    ecav_doubles values;       /* The basis there, by point and function. */
    ecav_doubles derivatives;  /* By reference axis, point and function. */
    ecav_doubles face_normals; /* Outward, by face and reference axis. */
    ecav_doubles face_weights; /* By face and point. Times the normal's length, they add up to the face's size. */
    ecav_doubles face_values;  /* The basis, by face, point and function. */
} ecav_element;

enum {
    ECAV_BOUNDARY = 0, /* No viscous flux passes it. */
    ECAV_CELL = 1,     /* Face `face` of cell `index`. Periodic faces must be shifted copies. */
    ECAV_HALO = 2      /* Another process holds the cell. Halo faces take each `index` from 0 up, once. */
};

/* What lies across a face. */
typedef struct ecav_neighbour {
    int32_t kind;
    int32_t index;
    int32_t face;
} ecav_neighbour;

typedef struct ecav_cell {
    int32_t element; /* The number of its reference element. */
    int32_t offset;  /* Where your arrays hold its first coefficient. */

    /* J dr_m/dx_i by reference axis m and axis i, then the Jacobian determinant J. Once for an affine cell, or for
     * each volume point. */
    ecav_doubles metrics;

    /* The positions of the face points, by face, point and axis. */
    ecav_doubles face_points;

    /* With metrics for each point: the outward unit normal times the point's weight in a surface integral, by face,
     * point and axis. It may be empty for an affine cell. */
    ecav_doubles weighted_normals;

    const ecav_neighbour *neighbours; /* One for each face. */
    size_t neighbour_count;
} ecav_cell;

/* An ideal gas in 1, 2 or 3 dimensions, with gamma above 1. The variables are density, momentum and total energy.
 * On failure *host is null. */
ecav_status ecav_host_create_euler(int dimension, double gamma, ecav_host **host);

/* Burgers' equation, with the flux u^2/2 along each of 1, 2 or 3 axes. */
ecav_status ecav_host_create_burgers(int dimension, ecav_host **host);

typedef struct ecav_parameter {
    const char *name;
    double value;
} ecav_parameter;

/* Any equation that the library holds. A parameter that you leave out has the value in brackets.
 *
 *   "euler"          gamma (1.4)
 *   "euler-gravity"  gamma (1.4), and gravity_x, gravity_y and gravity_z (0) as far as there are axes
 *   "navier-stokes"  gamma (1.4), prandtl (0.72), mu. The plugin adds the viscous terms, with insulated boundaries.
 *   "burgers"
 *   "shallow-water"  g (9.81). In 1D or 2D. The variables are depth and discharge, and the field is the bed (0).
 *   "mhd"            gamma (5/3), cleaning_speed. The variables are rho, 3 of momentum, E, 3 of B, and psi.
 *
 * An equation file that was built in with ECAV_EQUATIONS goes by its name. Your solver computes the flux. The plugin
 * adds the source and the non-conservative product, such as the bed's term or Powell's, with the viscous term. */
ecav_status ecav_host_create(const char *equation, int dimension, const ecav_parameter *parameters, size_t count,
                             ecav_host **host);

/* How many variables and fields the equation has. */
ecav_status ecav_host_counts(const ecav_host *host, int32_t *variables, int32_t *fields);

/* Writes the value of each field at a position. The fields should be continuous. */
typedef void (*ecav_fields)(const double *x, double *values, void *user);

/* The library keeps these two pointers with the host, and calls the function within ecav_create. */
ecav_status ecav_host_set_fields(ecav_host *host, ecav_fields fields, void *user);

/* Elements, and cells, are numbered from 0 in the order of these calls. */
ecav_status ecav_host_add_element(ecav_host *host, const ecav_element *element);
ecav_status ecav_host_add_cell(ecav_host *host, const ecav_cell *cell);

/* A second volume rule, with tables as in ecav_element. Its weights may be negative. */
typedef struct ecav_rule {
    ecav_doubles weights;
    ecav_doubles values;
    ecav_doubles derivatives;
} ecav_rule;

/* If your volume term (f(u), grad w) has another rule than your mass matrix. */
ecav_status ecav_host_set_flux_rule(ecav_host *host, int32_t element, const ecav_rule *rule);

/* A cell whose metrics are given for each point then needs them at that rule's points too. */
ecav_status ecav_host_set_flux_metrics(ecav_host *host, int32_t cell, ecav_doubles metrics);

/* For any other volume term. Each evaluation then hands it over with ecav_compute_viscosity_from. */
ecav_status ecav_host_give_volume_moments(ecav_host *host);

/* Gives ECAV_BAD_DESCRIPTION for wrong lengths, overlapping strides, a quadrature that is too weak, inverted cells,
 * normals that do not fit, faces or face points that do not meet, and broken metric identities. */
ecav_status ecav_host_check(const ecav_host *host);

/* Plugins that were made from the host live on. Null is allowed. */
ecav_status ecav_host_destroy(ecav_host *host);

/* ---- Making a plugin ---- */

typedef struct ecav_plugin ecav_plugin;

enum { ECAV_LDG = 0, ECAV_BR1 = 1 };

/* Adds a viscosity that damps the ripples at shocks. It can halve the stable step there. */
enum { ECAV_SENSE_SHOCKS = 256 };

/* Start from ECAV_DEFAULT_OPTIONS. None of these needs tuning. */
typedef struct ecav_options {
    size_t size;                /* Of this struct, so that it can grow. */
    int32_t threads;            /* 0 means as many cores as the mesh can keep busy. */
    int32_t gradient;           /* ECAV_LDG or ECAV_BR1, to which ECAV_SENSE_SHOCKS may be added. */
    ecav_doubles ldg_direction; /* The same on all processes. Empty means 1, (2, 1) or (4, 2, 1). */
} ecav_options;

/* clang-format off */
#define ECAV_DEFAULT_OPTIONS {sizeof(ecav_options), 1, ECAV_LDG, {NULL, 0}}
/* clang-format on */

/* Checks the host as ecav_host_check does. Null options mean the defaults. On failure *plugin is null. */
ecav_status ecav_create(const ecav_host *host, const ecav_options *options, ecav_plugin **plugin);

/* Ends the plugin's threads. All arrays that it gave out end with it. Null is allowed. */
ecav_status ecav_destroy(ecav_plugin *plugin);

/* The least length of your arrays of coefficients. */
ecav_status ecav_length(const ecav_plugin *plugin, size_t *length);

/* Face points are numbered by cell, face and point. This is the number of a cell's first. */
ecav_status ecav_first_face_point(const ecav_plugin *plugin, int32_t cell, int32_t *point);

typedef struct ecav_integers {
    const int32_t *data;
    size_t length;
} ecav_integers;

/* For each face point, the one that meets it, or -1 on the boundary. */
ecav_status ecav_across(const ecav_plugin *plugin, ecav_integers *across);

/* The entropy-projected states, by face point and variable. The array stays where it is, and ecav_project refills it.
 * The halo's states follow your own, where ecav_across points, from ecav_compute_viscosity on. */
ecav_status ecav_face_states(const ecav_plugin *plugin, ecav_doubles *states);

/* ---- Each right-hand side. These calls allocate nothing. ---- */

/* The time of the next evaluations, for a source that depends on it. It starts at 0. */
ecav_status ecav_set_time(ecav_plugin *plugin, double time);

/* Starts an evaluation. A state that is not physical gives NaN around it, and no error, so that an adaptive stepper
 * can try a shorter step. */
ecav_status ecav_project(ecav_plugin *plugin, const double *state, size_t length);

/* Only a host with a halo need call this, between its two exchanges. */
ecav_status ecav_compute_viscosity(ecav_plugin *plugin);

/* In its place, for a host that gives its volume moments: all of M du/dt but the surface integral of the interface
 * flux, laid out like the state. */
ecav_status ecav_compute_viscosity_from(ecav_plugin *plugin, const double *volume_moments, size_t length);

/* Makes your interface flux entropy stable, by adding just enough of -(outer - inner) where it produces entropy. The
 * arrays go by point, then by variable or axis, then by lane. Plain arrays have one lane, and ecav_lanes() is fastest.
 * A normal points from inner to outer, and has any length if the flux is scaled alike. This call alone may be made at
 * any time, and from several threads at once. */
ecav_status ecav_stabilise_flux(const ecav_plugin *plugin, size_t points, int32_t lanes, const double *inner,
                                const double *outer, const double *normals, double *flux);

typedef struct ecav_buffer {
    double *data;
    size_t length;
} ecav_buffer;

/* The exchange that is due after ecav_project, and again, with another length, after ecav_compute_viscosity. Both
 * arrays have an equal part for each halo face, in the order of their numbers. Copy each outgoing part into the other
 * process's incoming part for that face. */
ecav_status ecav_halo(ecav_plugin *plugin, ecav_doubles *outgoing, ecav_buffer *incoming);

/* One of these ends the evaluation. It adds the viscous term to du/dt, or to M du/dt before you invert your mass. */
ecav_status ecav_add_viscous_rate(ecav_plugin *plugin, double *rate, size_t length);
ecav_status ecav_add_viscous_moments(ecav_plugin *plugin, double *moments, size_t length);

/* For strong shocks, call this on the initial state and after each stage, not within an evaluation. It scales cells
 * towards their means until they and their face states are physical, and counts them. It conserves, and never raises
 * the entropy. A cell whose mean is not physical cannot be mended: repeat that step with a smaller size. */
ecav_status ecav_limit(ecav_plugin *plugin, double *state, size_t length, int32_t *changed);

/* ---- Meshes that change. Make a new plugin for each mesh. These calls are slow. ---- */

/* Each cell's entropy residual in the last evaluation, which was of this state, as a share of the entropy that the
 * waves carry through the cell. It has no units, and is largest at shocks. */
ecav_status ecav_indicator(ecav_plugin *plugin, const double *state, size_t length, ecav_buffer indicator);

/* The integral of the entropy over each cell. */
ecav_status ecav_cell_entropy(ecav_plugin *plugin, const double *state, size_t length, ecav_buffer entropy);

/* Removes the entropy that a transfer has added. `families` has for each cell an index into `bounds`, or -1. A family's
 * cells are scaled towards their means until their entropies add up to no more than its bound. That conserves. `excess`
 * gets the entropy that the means alone have beyond the bounds. */
ecav_status ecav_limit_entropy(ecav_plugin *plugin, double *state, size_t length, ecav_integers families,
                               ecav_doubles bounds, double *excess);

/* ---- Looking at the result ---- */

/* Each cell's coefficient, and its entropy residual, which is negative where entropy was produced. Ask again after
 * each evaluation. */
ecav_status ecav_viscosity(ecav_plugin *plugin, ecav_doubles *viscosity);
ecav_status ecav_residual(ecav_plugin *plugin, ecav_doubles *residual);

/* The entropy inequality holds if rate <= 1e-11 * scale. Both figures add up over processes. */
typedef struct ecav_entropy {
    double rate;  /* Of the total entropy, less what flows in through the boundary. */
    double scale; /* The size of the terms in it. */
} ecav_entropy;

/* Measures your complete du/dt. It is slow. `inflow` is the surface integral of psi.n - v.f* over the boundary, which
 * periodic sides and walls do not need. */
ecav_status ecav_check_entropy(ecav_plugin *plugin, const double *state, const double *rate, size_t length,
                               double inflow, ecav_entropy *entropy);

/* The three parts add up to the rate, and each adds up over processes. One above 1e-11 * scale is to blame. */
typedef struct ecav_entropy_parts {
    double rate;
    double scale;
    double volume;   /* Of the volume term and the viscous term together. */
    double faces;    /* Of the interface flux. */
    double boundary; /* What enters through the boundary, less `inflow`. */
} ecav_entropy_parts;

/* As ecav_check_entropy. `fluxes` has your interface flux along the outward unit normal, by face point and variable,
 * for all of your own cells' faces. */
ecav_status ecav_check_entropy_parts(ecav_plugin *plugin, const double *state, const double *rate, size_t length,
                                     ecav_doubles fluxes, double inflow, ecav_entropy_parts *parts);

#ifdef __cplusplus
}
#endif

#endif
