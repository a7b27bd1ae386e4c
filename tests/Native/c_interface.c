/* Uses ecav.h well and badly, from a small host: linear elements at their two ends, on a periodic line. */
#include <ecav.h>

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { CELLS = 11, POINTS = 2 * CELLS, EULER_LENGTH = 3 * POINTS };
static const double width = 0.5;
static int checks, failures;

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define ALL(array) ((ecav_doubles){array, COUNT(array)})
#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == ECAV_OK)
#define REFUSED(call, status, words) EXPECT((call) == (status) && strstr(ecav_last_error(), words) != NULL)
#define NULL_REFUSED(call, name) REFUSED(call, ECAV_BAD_ARGUMENT, name " is a null pointer")

static void expect(int holds, const char *what, int line) {
    ++checks;
    if (!holds) {
        ++failures;
        printf("line %d: %s\n    last error: %s\n", line, what, ecav_last_error());
    }
}

static ecav_element linear_element(void) {
    static const double weights[] = {0.5, 0.5}, identity[] = {1, 0, 0, 1}, slopes[] = {-1, 1, -1, 1};
    static const double normals[] = {-1, 1}, ones[] = {1, 1};
    return (ecav_element){2, 1, 2, ALL(weights), ALL(identity), ALL(slopes), ALL(normals), ALL(ones), ALL(identity)};
}

/* Closes the ring within the host, or through two halo faces. */
static void describe_ring(ecav_host *host, int variables, int through_halo) {
    const ecav_element element = linear_element();
    OK(ecav_host_add_element(host, &element));
    for (int c = 0; c < CELLS; ++c) {
        const double metrics[] = {1, width}, ends[] = {c * width, (c + 1) * width};
        ecav_neighbour across[] = {{ECAV_CELL, (c + CELLS - 1) % CELLS, 1}, {ECAV_CELL, (c + 1) % CELLS, 0}};
        if (through_halo && (c == 0 || c == CELLS - 1))
            across[c > 0] = (ecav_neighbour){ECAV_HALO, c > 0, 0};
        const ecav_cell cell = {0, 2 * variables * c, ALL(metrics), ALL(ends), {NULL, 0}, across, 2};
        OK(ecav_host_add_cell(host, &cell));
    }
}

static ecav_plugin *burgers_ring(int through_halo, const ecav_options *options) {
    ecav_host *host;
    ecav_plugin *plugin;
    OK(ecav_host_create_burgers(1, &host));
    describe_ring(host, 1, through_halo);
    OK(ecav_host_check(host));
    OK(ecav_create(host, options, &plugin));
    OK(ecav_host_destroy(host));
    return plugin;
}

static void fill_rough(double *u) {
    for (int i = 0; i < POINTS; ++i)
        u[i] = sin(1.0 + i * i);
}

/* Plain DG for Burgers with Tadmor's flux, which neither makes nor removes entropy. */
static void plain_rate(const ecav_plugin *plugin, const double *u, double *rate) {
    ecav_doubles states;
    ecav_integers across;
    OK(ecav_face_states(plugin, &states));
    OK(ecav_across(plugin, &across));
    EXPECT(states.length == POINTS && across.length == POINTS);
    for (int i = 0; i < POINTS; ++i) {
        const double a = states.data[i], b = states.data[across.data[i]];
        const double volume = (u[i] * u[i] + u[i ^ 1] * u[i ^ 1]) / 4;
        rate[i] = (i % 2 ? 1 : -1) * (volume - (a * a + a * b + b * b) / 6) / (width / 2);
    }
}

/* By hand, a cell from a to b has the residual (a - b)^3 / 12. The viscosity must remove just the negative ones. */
static void removes_the_entropy_that_cells_produce(const ecav_options *options) {
    ecav_plugin *plugin = burgers_ring(0, options);
    double u[POINTS], rate[POINTS], before = 0, after = 0, total = 0;
    ecav_doubles residual, viscosity;
    ecav_entropy plain, corrected;
    size_t length;
    int32_t first;
    fill_rough(u);
    OK(ecav_length(plugin, &length));
    OK(ecav_first_face_point(plugin, 3, &first));
    EXPECT(length == POINTS && first == 6);

    OK(ecav_project(plugin, u, POINTS));
    plain_rate(plugin, u, rate);
    OK(ecav_check_entropy(plugin, u, rate, POINTS, 0, &plain));
    OK(ecav_add_viscous_rate(plugin, rate, POINTS));
    OK(ecav_check_entropy(plugin, u, rate, POINTS, 0.25, &corrected));
    OK(ecav_residual(plugin, &residual));
    OK(ecav_viscosity(plugin, &viscosity));
    EXPECT(residual.length == CELLS && viscosity.length == CELLS);
    for (int c = 0; c < CELLS; ++c) {
        const double expected = pow(u[2 * c] - u[2 * c + 1], 3) / 12;
        EXPECT(fabs(residual.data[c] - expected) < 1e-14);
        EXPECT(expected < 0 ? viscosity.data[c] > 0 : viscosity.data[c] == 0);
        before -= expected;
        after -= fmax(expected, 0);
        total += rate[2 * c] + rate[2 * c + 1];
    }
    EXPECT(before - after > 0.1 && fabs(total) < 1e-13);
    EXPECT(fabs(plain.rate - before) < 1e-13 && plain.scale > 0);
    EXPECT(fabs(corrected.rate + 0.25 - after) < 1e-12);
    OK(ecav_destroy(plugin));
}

static void swap_halo_faces(ecav_plugin *plugin) {
    ecav_doubles outgoing;
    ecav_buffer incoming;
    OK(ecav_halo(plugin, &outgoing, &incoming));
    EXPECT(outgoing.length > 0 && outgoing.length == incoming.length);
    for (size_t i = 0; i < outgoing.length; ++i)
        incoming.data[i] = outgoing.data[(i + outgoing.length / 2) % outgoing.length];
}

static void a_halo_and_moments_give_the_same_term(void) {
    ecav_plugin *whole = burgers_ring(0, NULL), *cut = burgers_ring(1, NULL);
    double u[POINTS], rate[POINTS] = {0}, moments[POINTS] = {0};
    fill_rough(u);
    OK(ecav_project(whole, u, POINTS));
    OK(ecav_add_viscous_rate(whole, rate, POINTS));
    OK(ecav_project(cut, u, POINTS));
    REFUSED(ecav_add_viscous_moments(cut, moments, POINTS), ECAV_BAD_ORDER, "ecav_compute_viscosity");
    swap_halo_faces(cut);
    OK(ecav_compute_viscosity(cut));
    swap_halo_faces(cut);
    OK(ecav_add_viscous_moments(cut, moments, POINTS));
    EXPECT(rate[0] != 0 || rate[POINTS - 1] != 0);
    for (int i = 0; i < POINTS; ++i)
        EXPECT(fabs(moments[i] - rate[i] * width / 2) < 1e-14);
    OK(ecav_destroy(whole));
    OK(ecav_destroy(cut));
}

static void limits_only_the_cell_that_needs_it(void) {
    ecav_host *host;
    ecav_plugin *plugin;
    double u[EULER_LENGTH];
    int32_t changed;
    for (int i = 0; i < EULER_LENGTH; ++i)
        u[i] = i % 6 / 2 == 1 ? 0 : 1 + 0.1 * (i % 2);
    u[6] = -0.5, u[7] = 2.5;
    OK(ecav_host_create_euler(1, 1.4, &host));
    describe_ring(host, 3, 0);
    OK(ecav_create(host, NULL, &plugin));
    NULL_REFUSED(ecav_limit(plugin, NULL, EULER_LENGTH, &changed), "state");
    NULL_REFUSED(ecav_limit(plugin, u, EULER_LENGTH, NULL), "changed");
    REFUSED(ecav_limit(plugin, u, POINTS, &changed), ECAV_BAD_ARGUMENT, "needs 66");
    EXPECT(u[6] == -0.5);
    OK(ecav_limit(plugin, u, EULER_LENGTH, &changed));
    EXPECT(changed == 1 && u[6] > 0 && u[6] < 1 && fabs(u[6] + u[7] - 2) < 1e-14);
    EXPECT(u[0] == 1 && u[1] == 1 + 0.1);
    OK(ecav_destroy(plugin));
    OK(ecav_host_destroy(host));
}

static void refuses_bad_descriptions(void) {
    const double metrics[] = {1, width}, inverted[] = {1, -width}, ends[] = {0, width};
    const ecav_neighbour walls[] = {{ECAV_BOUNDARY, 0, 0}, {ECAV_BOUNDARY, 0, 0}}, odd[] = {{7, 0, 0}, {0, 0, 0}};
    const ecav_cell good = {0, 0, ALL(metrics), ALL(ends), {NULL, 0}, walls, 2};
    ecav_element element = linear_element();
    ecav_host *host = (ecav_host *)&element;
    ecav_plugin *plugin = (ecav_plugin *)&element;
    ecav_cell cell;

    REFUSED(ecav_host_create_euler(4, 1.4, &host), ECAV_BAD_ARGUMENT, "not 4");
    EXPECT(host == NULL);
    REFUSED(ecav_host_create_burgers(0, &host), ECAV_BAD_ARGUMENT, "not 0");
    REFUSED(ecav_host_create_euler(2, 1.0, &host), ECAV_BAD_ARGUMENT, "above 1");
    REFUSED(ecav_host_create_euler(2, NAN, &host), ECAV_BAD_ARGUMENT, "above 1");
    NULL_REFUSED(ecav_host_create_euler(2, 1.4, NULL), "host");
    NULL_REFUSED(ecav_host_create_burgers(2, NULL), "host");

    OK(ecav_host_create_burgers(1, &host));
    REFUSED(ecav_host_check(host), ECAV_BAD_DESCRIPTION, "no cells");
    NULL_REFUSED(ecav_host_add_element(host, NULL), "element");
    element.values.data = NULL;
    NULL_REFUSED(ecav_host_add_element(host, &element), "values");
    element.weights.length = (size_t)-1;
    REFUSED(ecav_host_add_element(host, &element), ECAV_BAD_ARGUMENT, "weights is too long");
    REFUSED(ecav_host_add_cell(host, &good), ECAV_BAD_ARGUMENT, "Element 0 has not been added");
    element = linear_element();
    OK(ecav_host_add_element(host, &element));

    NULL_REFUSED(ecav_host_add_cell(host, NULL), "cell");
    cell = good, cell.element = -1;
    REFUSED(ecav_host_add_cell(host, &cell), ECAV_BAD_ARGUMENT, "Element -1");
    cell = good, cell.metrics.data = NULL;
    NULL_REFUSED(ecav_host_add_cell(host, &cell), "metrics");
    cell = good, cell.neighbours = NULL;
    NULL_REFUSED(ecav_host_add_cell(host, &cell), "neighbours");
    cell = good, cell.neighbours = odd;
    REFUSED(ecav_host_add_cell(host, &cell), ECAV_BAD_ARGUMENT, "not 7");
    OK(ecav_host_add_cell(host, &good));
    OK(ecav_host_check(host));

    cell = good, cell.offset = 2, cell.metrics = ALL(inverted);
    OK(ecav_host_add_cell(host, &cell));
    REFUSED(ecav_host_check(host), ECAV_BAD_DESCRIPTION, "inverted cell");
    cell = good, cell.offset = 4, cell.face_points.length = 1;
    OK(ecav_host_add_cell(host, &cell));
    REFUSED(ecav_create(host, NULL, &plugin), ECAV_BAD_DESCRIPTION, "wrong length");
    EXPECT(plugin == NULL);
    OK(ecav_host_destroy(host));
}

static void refuses_bad_options(void) {
    const ecav_options defaults = ECAV_DEFAULT_OPTIONS;
    const double two[] = {1, 1}, zero[] = {0};
    ecav_options options;
    ecav_host *host;
    ecav_plugin *plugin;
    OK(ecav_host_create_euler(1, 1.4, &host));
    describe_ring(host, 3, 0);
    NULL_REFUSED(ecav_create(host, NULL, NULL), "plugin");
    options = defaults, options.size = 0;
    REFUSED(ecav_create(host, &options, &plugin), ECAV_BAD_ARGUMENT, "ECAV_DEFAULT_OPTIONS");
    options = defaults, options.threads = -1;
    REFUSED(ecav_create(host, &options, &plugin), ECAV_BAD_ARGUMENT, "threads");
    options = defaults, options.gradient = 2;
    REFUSED(ecav_create(host, &options, &plugin), ECAV_BAD_ARGUMENT, "gradient");
    options = defaults, options.ldg_direction = ALL(two);
    REFUSED(ecav_create(host, &options, &plugin), ECAV_BAD_ARGUMENT, "needs 1 finite");
    options = defaults, options.ldg_direction = ALL(zero);
    REFUSED(ecav_create(host, &options, &plugin), ECAV_BAD_ARGUMENT, "not all zero");
    OK(ecav_host_destroy(host));
}

static void refuses_bad_calls(void) {
    ecav_plugin *plugin = burgers_ring(0, NULL);
    double u[POINTS], rate[POINTS] = {0};
    ecav_doubles view;
    ecav_buffer buffer;
    ecav_entropy entropy;
    int32_t point;
    fill_rough(u);
    REFUSED(ecav_compute_viscosity(plugin), ECAV_BAD_ORDER, "ecav_project");
    REFUSED(ecav_add_viscous_rate(plugin, rate, POINTS), ECAV_BAD_ORDER, "ecav_project");
    NULL_REFUSED(ecav_project(plugin, NULL, POINTS), "state");
    REFUSED(ecav_project(plugin, u, POINTS - 1), ECAV_BAD_ARGUMENT, "21 entries and needs 22");
    REFUSED(ecav_project(plugin, u, (size_t)-1), ECAV_BAD_ARGUMENT, "too long");
    OK(ecav_project(plugin, u, POINTS));
    NULL_REFUSED(ecav_add_viscous_rate(plugin, NULL, POINTS), "rate");
    NULL_REFUSED(ecav_add_viscous_moments(plugin, NULL, POINTS), "moments");
    REFUSED(ecav_add_viscous_rate(plugin, rate, 0), ECAV_BAD_ARGUMENT, "needs 22");
    REFUSED(ecav_add_viscous_moments(plugin, rate, 3), ECAV_BAD_ARGUMENT, "needs 22");
    OK(ecav_add_viscous_rate(plugin, rate, POINTS));
    REFUSED(ecav_add_viscous_moments(plugin, rate, POINTS), ECAV_BAD_ORDER, "one of");

    REFUSED(ecav_first_face_point(plugin, CELLS, &point), ECAV_BAD_ARGUMENT, "no cell 11");
    REFUSED(ecav_first_face_point(plugin, -1, &point), ECAV_BAD_ARGUMENT, "no cell -1");
    NULL_REFUSED(ecav_first_face_point(plugin, 0, NULL), "point");
    NULL_REFUSED(ecav_length(plugin, NULL), "length");
    NULL_REFUSED(ecav_across(plugin, NULL), "across");
    NULL_REFUSED(ecav_face_states(plugin, NULL), "states");
    NULL_REFUSED(ecav_viscosity(plugin, NULL), "viscosity");
    NULL_REFUSED(ecav_residual(plugin, NULL), "residual");
    NULL_REFUSED(ecav_halo(plugin, NULL, &buffer), "outgoing");
    NULL_REFUSED(ecav_halo(plugin, &view, NULL), "incoming");
    NULL_REFUSED(ecav_check_entropy(plugin, NULL, rate, POINTS, 0, &entropy), "state");
    NULL_REFUSED(ecav_check_entropy(plugin, u, NULL, POINTS, 0, &entropy), "rate");
    NULL_REFUSED(ecav_check_entropy(plugin, u, rate, POINTS, 0, NULL), "entropy");
    REFUSED(ecav_check_entropy(plugin, u, rate, 1, 0, &entropy), ECAV_BAD_ARGUMENT, "needs 22");
    OK(ecav_destroy(plugin));
}

static void refuses_bad_handles(void) {
    double u[POINTS] = {0};
    ecav_plugin *stale = burgers_ring(0, NULL), *plugin;
    ecav_host *host, *gone;
    OK(ecav_destroy(stale));
    OK(ecav_host_create_burgers(1, &gone));
    OK(ecav_host_destroy(gone));
    OK(ecav_host_create_burgers(1, &host));
    ecav_plugin *live = burgers_ring(0, NULL);
    ecav_plugin *const plugins[] = {NULL, stale, (ecav_plugin *)host, (ecav_plugin *)u};
    ecav_host *const hosts[] = {NULL, gone, (ecav_host *)live, (ecav_host *)u};
    const ecav_element element = linear_element();
    for (size_t i = 0; i < COUNT(plugins); ++i) {
        REFUSED(ecav_project(plugins[i], u, POINTS), ECAV_BAD_HANDLE, "handle");
        REFUSED(ecav_add_viscous_rate(plugins[i], u, POINTS), ECAV_BAD_HANDLE, "handle");
        REFUSED(ecav_host_add_element(hosts[i], &element), ECAV_BAD_HANDLE, "handle");
        REFUSED(ecav_host_add_cell(hosts[i], NULL), ECAV_BAD_HANDLE, "handle");
        REFUSED(ecav_host_check(hosts[i]), ECAV_BAD_HANDLE, "handle");
        REFUSED(ecav_create(hosts[i], NULL, &plugin), ECAV_BAD_HANDLE, "handle");
        EXPECT(ecav_destroy(plugins[i]) == (i == 0 ? ECAV_OK : ECAV_BAD_HANDLE));
        EXPECT(ecav_host_destroy(hosts[i]) == (i == 0 ? ECAV_OK : ECAV_BAD_HANDLE));
    }
    OK(ecav_destroy(live));
    OK(ecav_host_destroy(host));
}

static void *fail_on_another_thread(void *unused) {
    EXPECT(*ecav_last_error() == '\0');
    NULL_REFUSED(ecav_host_create_burgers(1, NULL), "host");
    return unused;
}

static void refuses_bad_equations(void) {
    const ecav_parameter misspelt[] = {{"gama", 1.3}}, unnamed[] = {{NULL, 1}}, cleaning[] = {{"cleaning_speed", 2}};
    ecav_host *host;
    int32_t variables, fields;
    EXPECT(ecav_host_create("eular", 2, NULL, 0, &host) == ECAV_BAD_ARGUMENT && strstr(ecav_last_error(), "euler,"));
    EXPECT(ecav_host_create("shallow-water", 3, NULL, 0, &host) == ECAV_BAD_ARGUMENT && host == NULL);
    EXPECT(ecav_host_create("euler", 2, misspelt, 1, &host) == ECAV_BAD_ARGUMENT && strstr(ecav_last_error(), "gama"));
    EXPECT(ecav_host_create("euler", 2, unnamed, 1, &host) == ECAV_BAD_ARGUMENT);
    EXPECT(ecav_host_create("mhd", 2, NULL, 0, &host) == ECAV_BAD_ARGUMENT && strstr(ecav_last_error(), "cleaning"));
    NULL_REFUSED(ecav_host_create(NULL, 2, NULL, 0, &host), "equation");
    EXPECT(ecav_host_create("mhd", 2, cleaning, 1, &host) == ECAV_OK);
    EXPECT(ecav_host_counts(host, &variables, &fields) == ECAV_OK && variables == 9 && fields == 0);
    EXPECT(ecav_host_set_fields(host, NULL, NULL) == ECAV_BAD_ARGUMENT);
    EXPECT(ecav_host_destroy(host) == ECAV_OK);
}

static void each_thread_has_its_own_error(void) {
    pthread_t thread;
    EXPECT(ecav_host_check(NULL) == ECAV_BAD_HANDLE);
    EXPECT(pthread_create(&thread, NULL, fail_on_another_thread, NULL) == 0 && pthread_join(thread, NULL) == 0);
    EXPECT(strstr(ecav_last_error(), "handle") != NULL);
}

int main(void) {
    const double leftwards[] = {-1};
    const ecav_options br1 = {sizeof br1, 2, ECAV_BR1, {NULL, 0}}, ldg = {sizeof ldg, 0, ECAV_LDG, ALL(leftwards)};
    EXPECT(ecav_lanes() == 2 || ecav_lanes() == 4 || ecav_lanes() == 8);
    removes_the_entropy_that_cells_produce(NULL);
    removes_the_entropy_that_cells_produce(&br1);
    removes_the_entropy_that_cells_produce(&ldg);
    a_halo_and_moments_give_the_same_term();
    limits_only_the_cell_that_needs_it();
    refuses_bad_descriptions();
    refuses_bad_equations();
    refuses_bad_options();
    refuses_bad_calls();
    refuses_bad_handles();
    each_thread_has_its_own_error();
    printf("%d lanes: %d checks, %d failed\n", ecav_lanes(), checks, failures);
    return failures > 0;
}
