/* The C interface between plugsim and a charging strategy.
 *
 * A plugin is a shared library that exports one function, plugsim_entry. Events go in through its roles; set-points,
 * profiles, timers and messages come out through the host's tables.
 *
 * Growth    A struct opens with its size in bytes, and later minor versions only append to it. It never ends in
 *           padding, so the size tells which fields it has. Structs that come in arrays have no size, and never
 *           change. Ignore events of a kind that you do not know.
 * Ownership Neither side frees what the other made. The host copies what it is passed before its function returns.
 * Lifetime  What the host passes or returns is valid until the plugin's call returns, unless a comment says more.
 *           What the plugin's descriptor points to must be valid until the library is unloaded.
 * Calls     The host's functions may be called only from within `handle`, with the agent that it was given.
 * Failure   A plugin's function returns NULL, or a reason that stays valid until its next call. No exception or
 *           longjmp may cross. A host function that is misused fails the replication once the plugin's call returns.
 * Threads   Calls never overlap or nest. Instances must share no mutable state.
 * Signs     Positive power is drawn from the grid.
 */
#ifndef PLUGSIM_ABI_H
#define PLUGSIM_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PLUGSIM_ABI_MAJOR 1
#define PLUGSIM_ABI_MINOR 0
#define PLUGSIM_EXPORT __attribute__((visibility("default")))

/* Microseconds since 1970-01-01 00:00 UTC. */
typedef int64_t plugsim_time;
/* Microseconds. */
typedef int64_t plugsim_duration;
/* Later than any run, and safe to add a duration to. */
#define PLUGSIM_NEVER ((plugsim_time)1 << 61)

/* ---- What agents know ---- */

/* What a driver has stated of a stay that has not begun. The car may come at another time. */
typedef struct plugsim_booking {
    uint32_t number; /* counts this charger's bookings from 1 */
    plugsim_time arrival;
    plugsim_time departure;
    double energy_kwh;
    double max_power_kw;
} plugsim_booking;

/* What a charger knows of itself and its car. The coordinator holds the last one that reached it. */
typedef struct plugsim_status {
    uint32_t size;
    uint32_t session;  /* counts this charger's cars from 1; 0 while it has none */
    plugsim_time time; /* when this was true */
    /* The charger's hardware */
    double rating_kw;
    double discharge_rating_kw;
    /* A set-point rounds towards zero to a multiple of step_kw, and draws nothing below min_power_kw. One of
     * max_power_kw or more is spared both. */
    double min_power_kw;
    double step_kw;                  /* 0 if it has no steps */
    double ramp_kw_per_s;            /* 0 if its power can jump */
    plugsim_duration response_delay; /* until it begins to follow a set-point */
    uint32_t phases;                 /* bits 0 to 2: the phases that it draws from, in equal parts */
    bool stationary;                 /* its battery never leaves, and has no target */
    /* Its control */
    bool unmanaged;   /* it runs a local plugin of its own, and profiles for it go nowhere */
    bool online;      /* it has heard from the coordinator within offline_after, or has no coordinator */
    bool in_fallback; /* the fallback sets the power */
    bool has_profile; /* it holds a profile that is in force: neither expired nor voided by a fallback */
    bool commanded;   /* a profile for this car has arrived at some time */
    double power_kw;
    double command_kw;  /* what the last profile for this car asked for, even if it has expired; else 0 */
    double fallback_kw; /* the most that it would draw if it lost its link now; see the role's ceiling_kw */
    /* Its car; all 0 without one. What the driver states may be wrong. */
    plugsim_time arrival;
    plugsim_time stated_departure;
    double needed_kwh;       /* what is left of the stated energy, at the charger's meter */
    double delivered_kwh;    /* net, at the charger's meter */
    double max_power_kw;     /* the lower of the charger's and the car's rating */
    double accepted_kw;      /* what the car would take now: less as it tapers, and 0 once it is full */
    double max_discharge_kw; /* what it would give now, as a positive number */
    double capacity_kwh;     /* 0 if the car has no battery model */
    double state_of_charge;  /* 0 to 1 */
    uint32_t booked_as;      /* the number of this car's booking; 0 if it had none */
    uint32_t revision;       /* how often the driver has changed the stated energy or departure */
    /* The driver's preferences and the battery's losses; all 0 without a battery model. The powers above allow for
     * the highest C-rate that the driver permits. */
    double arrival_soc;
    double target_soc; /* it may lie below the state of charge */
    double min_soc;    /* the car keeps between these two */
    double max_soc;
    double usable_kwh; /* the stored energy that frequency control may move; infinite if there is no limit */
    double efficiency; /* from the meter into the battery */
    double discharge_efficiency;
    double taper_soc; /* above it the battery takes less and less; 1 if it never does */
} plugsim_status;

/* What a coordinator knows of one charger. */
typedef struct plugsim_peer {
    uint32_t size;
    bool reachable; /* false from a silence of offline_after until its next status arrives */
    bool pending;   /* the last profile has not been acknowledged yet */
    bool overdue;   /* ... and has had to be sent again */
    /* The most that it may be drawing, going by its status and all profiles that it may have received since. */
    double ceiling_kw;
    const plugsim_status* status;
    /* As of its status: the next 16 at most, in order. One ends when its car plugs in. */
    const plugsim_booking* bookings;
    size_t booking_count;
} plugsim_peer;

/* The concentrator's last meter reading. */
typedef struct plugsim_meter {
    uint32_t size;
    bool lossy; /* there are lines between the meter and the chargers, whose losses it sees too */
    plugsim_time time;
    plugsim_time next_time; /* when the next is due; past if the meter has died */
    double power_kw;
    double reactive_kvar;
    /* The reading less what the reachable chargers say they drew at its instant: base load, generation and the
     * chargers that are out of reach. It is corrected as late reports come in. */
    double other_kw;
    double phase_power_kw[3];
    double phase_reactive_kvar[3];
    double phase_other_kw[3];
} plugsim_meter;

/* One step of a charging profile. It lasts until the next one. Before the first, the charger draws nothing. */
typedef struct plugsim_period {
    plugsim_time from;
    double power_kw;
} plugsim_period;

/* ---- Events ---- */

enum {
    /* Both roles */
    PLUGSIM_START = 1,   /* once, before any other; in mid-run after a reboot or a crash */
    PLUGSIM_WAKE = 2,    /* the instance's timer */
    PLUGSIM_MESSAGE = 3, /* a plugin's own bytes; a fallback gets them even while it is not in charge */
    /* Charger role. An instance gets these, and timers, only while it is in charge of a car. */
    PLUGSIM_PLUG_IN = 16,
    PLUGSIM_UNPLUG = 17,    /* the status already shows no car; its timer is cancelled */
    PLUGSIM_TAKE_OVER = 18, /* it is put in charge of a car that is already there, with a set-point of 0 */
    PLUGSIM_HAND_OVER = 19, /* it is relieved; its timer is cancelled */
    PLUGSIM_COMMAND = 20,   /* status.command_kw has changed, or the profile has expired or been renewed */
    PLUGSIM_THRESHOLD = 21, /* a measurement is outside the band of wake_outside */
    PLUGSIM_SAMPLE = 22,    /* the sensors have a new sample, while watch_samples is on */
    PLUGSIM_REVISION = 23,  /* the driver has changed the stated energy or departure */
    /* Coordinator role */
    PLUGSIM_PEER = 32, /* what it knows of one charger has changed */
    PLUGSIM_METER = 33 /* a new reading, while watch_meter is on */
};

typedef struct plugsim_event {
    uint32_t size;
    uint32_t kind;
    uint32_t charger;  /* for a coordinator's PEER and MESSAGE */
    const char* topic; /* this and the bytes are a MESSAGE's */
    const uint8_t* bytes;
    size_t byte_count;
} plugsim_event;

/* ---- The host ---- */

/* The agent that runs an instance. */
typedef struct plugsim_agent plugsim_agent;

#define PLUGSIM_BROADCAST UINT32_MAX

/* What a charger measures. */
enum { PLUGSIM_VOLTAGE = 0, PLUGSIM_FREQUENCY = 1 };

typedef struct plugsim_host {
    uint32_t size;
    /* Both roles */
    plugsim_time (*now)(plugsim_agent* agent);
    /* An instance has one timer. This replaces it, and PLUGSIM_NEVER cancels it. A past time means now. */
    void (*wake_at)(plugsim_agent* agent, plugsim_time time);
    /* Uniform, strictly between 0 and 1, from a stream of this instance's own. */
    double (*random)(plugsim_agent* agent);
    /* The first instant from `from` on at which the local clock shows that long past midnight. */
    plugsim_time (*next_time_of_day)(plugsim_agent* agent, plugsim_duration time_of_day, plugsim_time from);
    /* The published price per kWh at `time`. `until`, if not NULL, receives the time of its next change. */
    double (*price)(plugsim_agent* agent, plugsim_time time, plugsim_time* until);
    /* Sends up to 1 MiB once, with no acknowledgement. A coordinator names a charger or PLUGSIM_BROADCAST. A charger
     * sends to its coordinator, whatever `charger` is. */
    void (*send)(plugsim_agent* agent, uint32_t charger, const char* topic, const uint8_t* bytes, size_t byte_count);
    double (*nominal_hz)(plugsim_agent* agent);
    /* Declares the scenario unfit for the plugin. Once the call returns, the whole study ends as bad input. */
    void (*refuse)(plugsim_agent* agent, const char* reason);
    /* An optional table of this agent, by name, or NULL. It is valid for the life of the instance. */
    const void* (*extension)(plugsim_agent* agent, const char* name);

    /* Charger role. set_power_kw, wake_outside and watch_samples do nothing while it is not in charge of a car. */
    /* Each call updates one struct in place. A set-point shows in it only after the plugin's call has returned. */
    const plugsim_status* (*status)(plugsim_agent* agent);
    /* The charger holds the set-point within its hardware's and the car's limits. It must be finite. */
    void (*set_power_kw)(plugsim_agent* agent, double power_kw);
    /* At its own terminals, on the lowest of its phases, as the grid was last solved. Sensors with a period
     * hold their last sample, and take a first one when they are first asked during a stay. */
    double (*voltage_pu)(plugsim_agent* agent);
    double (*frequency_hz)(plugsim_agent* agent);
    /* Asks for one THRESHOLD event at the first microsecond, from now on, at which PLUGSIM_VOLTAGE (in p.u.) or
     * PLUGSIM_FREQUENCY (in Hz) is below `low` or above `high`. Each quantity has one band. The event ends both, and
     * so does losing charge of the car. */
    void (*wake_outside)(plugsim_agent* agent, uint32_t quantity, double low, double high);
    /* The time between the sensors' samples. Those that measure continuously give one a minute. */
    plugsim_duration (*sample_period)(plugsim_agent* agent);
    /* Asks for a SAMPLE event at each sample. Losing charge of the car turns it off. */
    void (*watch_samples)(plugsim_agent* agent, bool on);

    /* Coordinator role. Chargers are numbered from 0. */
    uint32_t (*charger_count)(plugsim_agent* agent);
    /* Valid for the life of the instance. */
    const char* (*charger_name)(plugsim_agent* agent, uint32_t charger);
    /* The result and its status stay at their address, and up to date, for the life of the instance. Its bookings
     * do not. */
    const plugsim_peer* (*peer)(plugsim_agent* agent, uint32_t charger);
    /* Replaces the profile of the car that the peer's status names, with 1 to 100,000 periods in order of time. The
     * host retries until it is acknowledged or the charger is unreachable. With `expires` at PLUGSIM_NEVER, the
     * scenario's command lifetime applies, and the host renews the profile. A fallback's profiles are ignored. */
    void (*send_profile)(plugsim_agent* agent, uint32_t charger, const plugsim_period* periods, uint32_t period_count,
                         plugsim_time expires);
    /* The transformer's rating; infinite if it has none. */
    double (*rating_kva)(plugsim_agent* agent);
    /* The forecast of base load less generation at `time`. `until` is as for `price`. */
    double (*forecast_kw)(plugsim_agent* agent, plugsim_time time, plugsim_time* until);
    /* The same two for one phase, numbered from 0. The rating is infinite if phases have no limit of their own. */
    double (*phase_rating_kva)(plugsim_agent* agent);
    double (*phase_forecast_kw)(plugsim_agent* agent, uint32_t phase, plugsim_time time, plugsim_time* until);
    /* NULL before the first reading, and always for a schedule builder. */
    const plugsim_meter* (*meter)(plugsim_agent* agent);
    /* The meter is read on its schedule either way. Off, which it is at first, spares the METER events. */
    void (*watch_meter)(plugsim_agent* agent, bool on);
} plugsim_host;

/* ---- The host's optional tables ---- */

/* A schedule builder's knowledge of the grid. */
#define PLUGSIM_TOPOLOGY "plugsim.topology/1"
typedef struct plugsim_topology {
    uint32_t size;
    /* The number of the transformer that feeds a charger. */
    uint32_t (*transformer)(plugsim_agent* agent, uint32_t charger);
    /* The magnitude of the impedance between a charger and that transformer. */
    double (*impedance_ohm)(plugsim_agent* agent, uint32_t charger);
    /* A power flow on the builder's own model of the grid, with the base load that is forecast for `time`. It does not
     * foresee a generator's trip. `charger_kw` has a power for each charger. `drop_pu` has room for one value more: it
     * receives how far the voltage lies below the source's at each charger, and then at the lowest bus. `source_pu`
     * receives the source's voltage, and `until` the forecast's next change; either may be NULL. False if there is no
     * solution, or if the grid has no buses. */
    bool (*solve)(plugsim_agent* agent, plugsim_time time, const double* charger_kw, double* drop_pu, double* source_pu,
                  plugsim_time* until);
} plugsim_topology;

/* Frequency control and vehicle-to-grid, for either role. */
#define PLUGSIM_REGULATION "plugsim.regulation/1"
/* What the scenario's chargers, all together, are asked for. */
typedef struct plugsim_terms {
    uint32_t size;
    plugsim_time from;
    plugsim_time to;
    double kw_per_hz; /* 0 without primary control */
    double dead_band_hz;
    double limit_kw;
    bool continuous; /* power rises from zero at the dead band's edge */
    bool secondary;  /* there is a regulation signal */
    double share;    /* this agent's part, if all chargers that can serve take equal ones */
} plugsim_terms;
typedef struct plugsim_regulation {
    uint32_t size;
    /* NULL if the scenario asks for no regulation. */
    const plugsim_terms* (*terms)(plugsim_agent* agent);
    /* Coordinator role: the power that secondary control asks for now. `until` is as for `price`. */
    double (*signal_kw)(plugsim_agent* agent, plugsim_time* until);

    /* Charger role. The first three need it to be in charge of a car, and losing charge undoes them. */
    /* Lets the car charge past its target, up to max_soc. */
    void (*pass_target)(plugsim_agent* agent, bool on);
    /* Declares what it would draw without regulating, or NaN while it does not regulate. The difference from its
     * power is its response. */
    void (*set_baseline_kw)(plugsim_agent* agent, double power_kw);
    /* Reports changes of power only after each meter reading, and not as they happen. */
    void (*report_at_readings)(plugsim_agent* agent, bool on);
    /* Sends the status to the coordinator once the call returns. */
    void (*report)(plugsim_agent* agent);
} plugsim_regulation;

/* A plugin's own results, for either role. Names have 1 to 64 bytes. Nothing here changes the run. */
#define PLUGSIM_RECORD "plugsim.record/1"
typedef struct plugsim_cell {
    const char* column;
    double value;
    const char* text; /* in place of the value, unless NULL; cut at 256 bytes */
} plugsim_cell;
typedef struct plugsim_record {
    uint32_t size;
    /* Whether anything keeps values. The answer holds for the whole run. */
    bool (*values_wanted)(plugsim_agent* agent);
    /* Whether a row that is added now is kept. None is during a warm-up. */
    bool (*rows_wanted)(plugsim_agent* agent);
    /* Sets one of the agent's values, of which it may have 64. It holds until it is set again, or withdrawn with NaN.
     * A charger's values belong to its car: they are withdrawn once the UNPLUG event has been handled. */
    void (*publish)(plugsim_agent* agent, const char* name, double value);
    /* Adds a row of 1 to 64 cells to a table. */
    void (*add_row)(plugsim_agent* agent, const char* table, const plugsim_cell* cells, uint32_t cell_count);
    /* Tells the user. The first few distinct texts of a run are shown. */
    void (*warn)(plugsim_agent* agent, const char* text);
} plugsim_record;

/* ---- The plugin ---- */

/* The kinds of parameter. */
enum {
    PLUGSIM_NUMBER = 0,
    PLUGSIM_INTEGER = 1,
    PLUGSIM_DURATION = 2,    /* written as "10min"; its value and range are in seconds */
    PLUGSIM_TIME_OF_DAY = 3, /* written as "22:00"; its value is in seconds past midnight */
    PLUGSIM_FLAG = 4,        /* true or false; its value is 1 or 0 */
    PLUGSIM_CHOICE = 5,      /* its value is the position among the choices, from 0 */
    PLUGSIM_TEXT = 6
};

typedef struct plugsim_parameter {
    uint32_t size;
    uint32_t kind;
    const char* name;
    const char* unit; /* may be NULL */
    /* As a user would write it. NULL makes the parameter required, and "" optional, with NaN as its value. */
    const char* default_text;
    /* Inclusive. A number, an integer or a duration must set both, to -INFINITY and INFINITY if it has no bounds. */
    double min;
    double max;
    const char* choices; /* a choice's, separated by "|" */
    const char* help;    /* one line; may be NULL */
} plugsim_parameter;

/* The checked parameters, in the order of their declaration. */
typedef struct plugsim_params {
    uint32_t size;
    uint32_t count;
    const char* const* names;
    const double* values;
    const char* const* texts; /* as written */
} plugsim_params;

typedef struct plugsim_role {
    uint32_t size;
    /* The host also makes and destroys one instance before any run, so that bad parameters are refused early. An
     * instance is the plugin's own, and may be NULL. `destroy` is called once for each `create` that did not fail. */
    const char* (*create)(const plugsim_params* params, void** instance);
    void (*destroy)(void* instance);
    const char* (*handle)(void* instance, const plugsim_event* event, const plugsim_host* host, plugsim_agent* agent);
    /* Charger role, optional: the most that it would draw if it took over now. It is asked at any time after START,
     * in charge or not. The charger reports it as status.fallback_kw, so that the coordinator can leave room. NULL
     * means the charger's rating. */
    double (*ceiling_kw)(void* instance, const plugsim_status* status);
} plugsim_role;

enum { PLUGSIM_CONCENTRATOR = 0, PLUGSIM_SCHEDULE_BUILDER = 1 };

/* What a scenario must have, or be refused before it runs. */
enum {
    PLUGSIM_NEEDS_BATTERY = 1, /* a battery model in every car that the plugin steers */
    PLUGSIM_NEEDS_TOPOLOGY = 2 /* a grid with buses */
};

typedef struct plugsim_plugin {
    /* These three fields keep their place in every version. */
    uint32_t size;
    uint16_t abi_major;
    uint16_t abi_minor;
    const char* name;                           /* the library's file name, without ".so" */
    const char* version;                        /* for the record of a study; may be NULL */
    const char* summary;                        /* one line; may be NULL */
    const plugsim_parameter* const* parameters; /* ends with NULL; may be NULL */
    /* At least one role. Without a charger role, chargers follow the coordinator's profiles. */
    const plugsim_role* charger;
    const plugsim_role* coordinator;
    uint32_t coordinator_agent; /* PLUGSIM_CONCENTRATOR or PLUGSIM_SCHEDULE_BUILDER */
    uint32_t needs;             /* PLUGSIM_NEEDS_ bits */
    /* Optional: a table of the plugin's, by name, or NULL. Version 1.0 asks for none. */
    const void* (*extension)(const char* name);
} plugsim_plugin;

/* It may be called more than once, and gives the same descriptor each time. */
PLUGSIM_EXPORT const plugsim_plugin* plugsim_entry(void);

#ifdef __cplusplus
}
#endif
#endif
