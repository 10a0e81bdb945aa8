/* A plugin in plain C: it raises the power by one step at a time, up to the car's limit. */
#include <math.h>
#include <plugsim/abi.h>
#include <stdlib.h>

typedef struct {
    double step_kw;
    plugsim_time every;
    double power_kw;
} ramp;

static const char* create(const plugsim_params* params, void** instance) {
    if (params->values[0] == 0) {
        return "a step of 0 kW would never charge. Raise step_kw.";
    }
    ramp* self = malloc(sizeof *self);
    if (self == NULL) {
        return "out of memory";
    }
    *self = (ramp){.step_kw = params->values[0], .every = (plugsim_time)(params->values[1] * 1e6)};
    *instance = self;
    return NULL;
}

static const char* handle(void* instance, const plugsim_event* event, const plugsim_host* host, plugsim_agent* agent) {
    ramp* self = instance;
    if (event->kind == PLUGSIM_PLUG_IN || event->kind == PLUGSIM_TAKE_OVER) {
        self->power_kw = self->step_kw;
    } else if (event->kind == PLUGSIM_WAKE) {
        self->power_kw += self->step_kw;
    } else {
        return NULL;
    }
    host->set_power_kw(agent, self->power_kw);
    if (self->power_kw < host->status(agent)->max_power_kw) {
        host->wake_at(agent, host->now(agent) + self->every);
    }
    return NULL;
}

static const plugsim_parameter step = {sizeof step, PLUGSIM_NUMBER,       "step_kw", "kW", "1", 0, INFINITY,
                                       NULL,        "The size of a step."};
static const plugsim_parameter every = {sizeof every, PLUGSIM_DURATION,         "every", NULL, "10min", 1, 86400,
                                        NULL,         "The time between steps."};
static const plugsim_parameter* const parameters[] = {&step, &every, NULL};

static const plugsim_role charger = {.size = sizeof charger, .create = create, .destroy = free, .handle = handle};

static const plugsim_plugin plugin = {
    .size = sizeof plugin,
    .abi_major = PLUGSIM_ABI_MAJOR,
    .abi_minor = PLUGSIM_ABI_MINOR,
    .name = "ramp",
    .version = "1",
    .summary = "Raises the power in steps.",
    .parameters = parameters,
    .charger = &charger,
};

const plugsim_plugin* plugsim_entry(void) { return &plugin; }
