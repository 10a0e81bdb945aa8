"""The compiled part of the package. Times are datetimes in UTC, and the last possible one means never."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, final

from plugsim._plugins import Definition

@final
class Status:
    """What a charger knows of itself and its car. The car's figures are 0 without one, and may be wrong."""

    @property
    def session(self) -> int:
        """Counts this charger's cars from 1, and is 0 while it has none."""
    @property
    def time(self) -> dt.datetime:
        """When this was true."""
    @property
    def rating_kw(self) -> float: ...
    @property
    def min_power_kw(self) -> float:
        """A smaller set-point draws nothing."""
    @property
    def step_kw(self) -> float:
        """Set-points round towards zero to a multiple of this, unless it is 0."""
    @property
    def phases(self) -> int:
        """Bits 0 to 2: the phases that it draws from, in equal parts."""
    @property
    def online(self) -> bool: ...
    @property
    def in_fallback(self) -> bool: ...
    @property
    def has_profile(self) -> bool:
        """It holds a profile that is in force."""
    @property
    def commanded(self) -> bool:
        """A profile for this car has arrived at some time."""
    @property
    def unmanaged(self) -> bool:
        """It ignores profiles."""
    @property
    def power_kw(self) -> float: ...
    @property
    def command_kw(self) -> float:
        """What the last profile for this car asked for, even if it has expired."""
    @property
    def fallback_kw(self) -> float:
        """The most that it would draw if it lost its link now."""
    @property
    def arrival(self) -> dt.datetime: ...
    @property
    def stated_departure(self) -> dt.datetime: ...
    @property
    def needed_kwh(self) -> float:
        """What is left of the stated energy."""
    @property
    def delivered_kwh(self) -> float: ...
    @property
    def max_power_kw(self) -> float:
        """The lower of the charger's and the car's rating."""
    @property
    def accepted_kw(self) -> float:
        """What the car would take now: less as it tapers, and 0 once it is full."""
    @property
    def max_discharge_kw(self) -> float:
        """What the car would give now, as a positive number."""
    @property
    def capacity_kwh(self) -> float:
        """It is 0 if the car has no battery model."""
    @property
    def state_of_charge(self) -> float: ...
    @property
    def booked_as(self) -> int:
        """The number of this car's booking, or 0."""
    @property
    def revision(self) -> int:
        """How often the driver has changed the stated energy or departure."""
    @property
    def arrival_soc(self) -> float: ...
    @property
    def target_soc(self) -> float: ...
    @property
    def min_soc(self) -> float: ...
    @property
    def max_soc(self) -> float: ...
    @property
    def usable_kwh(self) -> float:
        """The stored energy that frequency control may move."""
    @property
    def efficiency(self) -> float: ...
    @property
    def discharge_efficiency(self) -> float: ...
    @property
    def taper_soc(self) -> float:
        """Above it the battery takes less and less; 1 if it never does."""
    @property
    def response_delay(self) -> dt.timedelta: ...
    @property
    def ramp_kw_per_s(self) -> float:
        """It is 0 if the power can jump."""
    @property
    def discharge_rating_kw(self) -> float: ...
    @property
    def stationary(self) -> bool:
        """Its battery never leaves."""

@final
class Booking:
    """What a driver has stated of a stay that has not begun."""

    @property
    def number(self) -> int: ...
    @property
    def arrival(self) -> dt.datetime: ...
    @property
    def departure(self) -> dt.datetime: ...
    @property
    def energy_kwh(self) -> float: ...
    @property
    def max_power_kw(self) -> float: ...

@final
class Peer:
    """What a coordinator knows of one charger."""

    @property
    def reachable(self) -> bool: ...
    @property
    def pending(self) -> bool:
        """The last profile has not been acknowledged yet."""
    @property
    def overdue(self) -> bool:
        """The last profile has had to be sent again."""
    @property
    def ceiling_kw(self) -> float:
        """The most that it may be drawing, going by its status and the profiles sent since."""
    @property
    def status(self) -> Status:
        """The last that arrived."""
    @property
    def bookings(self) -> list[Booking]: ...

@final
class Meter:
    """The concentrator's last reading."""

    @property
    def time(self) -> dt.datetime: ...
    @property
    def next_time(self) -> dt.datetime: ...
    @property
    def power_kw(self) -> float: ...
    @property
    def reactive_kvar(self) -> float: ...
    @property
    def other_kw(self) -> float:
        """The reading less what the reachable chargers say they drew."""
    @property
    def phase_power_kw(self) -> tuple[float, float, float]: ...
    @property
    def phase_reactive_kvar(self) -> tuple[float, float, float]: ...
    @property
    def phase_other_kw(self) -> tuple[float, float, float]: ...
    @property
    def lossy(self) -> bool:
        """It also sees the losses of the lines to the chargers."""

@final
class Terms:
    """The frequency control that the scenario's chargers, all together, are asked for."""

    @property
    def start(self) -> dt.datetime: ...
    @property
    def end(self) -> dt.datetime: ...
    @property
    def kw_per_hz(self) -> float: ...
    @property
    def dead_band_hz(self) -> float: ...
    @property
    def limit_kw(self) -> float: ...
    @property
    def continuous(self) -> bool:
        """Power rises from zero at the dead band's edge."""
    @property
    def secondary(self) -> bool:
        """There is a regulation signal."""
    @property
    def share(self) -> float:
        """This agent's part, if all chargers that can serve take equal ones."""

class Agent:
    """What runs a controller. It can be used only while that controller handles an event."""

    @property
    def now(self) -> dt.datetime: ...
    @property
    def nominal_hz(self) -> float: ...
    @property
    def regulation(self) -> Terms | None: ...
    def wake_at(self, time: dt.datetime) -> None:
        """Replaces the controller's one timer. A past time means now."""
    def wake_after(self, delay: dt.timedelta) -> None: ...
    def cancel_wake(self) -> None: ...
    def random(self) -> float:
        """Uniform between 0 and 1, and the same for the same seed and replication."""
    def next_time_of_day(self, time: dt.time, start: dt.datetime | None = None) -> dt.datetime:
        """The first instant, from now or from `start` on, at which the local clock shows that time."""
    def price(self, time: dt.datetime | None = None) -> tuple[float, dt.datetime]:
        """The price per kWh, and the time of its next change."""
    def publish(self, name: str, value: float) -> None:
        """Sets one of this agent's values in the table "values". NaN withdraws it."""
    def add_row(self, table: str, /, **cells: float | str) -> None:
        """Adds a row to the table "tables"."""
    def warn(self, text: str) -> None: ...

@final
class Charger(Agent):
    @property
    def status(self) -> Status: ...
    @property
    def max_power_kw(self) -> float: ...
    @property
    def needed_kwh(self) -> float: ...
    @property
    def stated_departure(self) -> dt.datetime: ...
    @property
    def voltage_pu(self) -> float: ...
    @property
    def frequency_hz(self) -> float: ...
    @property
    def sample_period(self) -> dt.timedelta: ...
    def set_power_kw(self, power_kw: float) -> None:
        """The charger holds it within its own and the car's limits. Negative power discharges the car."""
    def watch_samples(self, on: bool = True) -> None: ...
    def wake_if_voltage_outside(self, low_pu: float, high_pu: float) -> None:
        """Calls `on_threshold` once, as soon as the measurement is outside the band. That ends both watches."""
    def wake_if_frequency_outside(self, low_hz: float, high_hz: float) -> None: ...
    def send(self, topic: str, data: bytes) -> None:
        """Sends bytes to the coordinator, once. They may be lost."""
    def pass_target(self, on: bool = True) -> None:
        """Lets the car charge past its target, up to `max_soc`."""
    def set_baseline_kw(self, power_kw: float | None) -> None:
        """Declares what it would draw without regulating, or None while it does not regulate."""
    def report_at_readings(self, on: bool = True) -> None:
        """Reports changes of power only after each meter reading."""
    def report(self) -> None:
        """Sends the status to the coordinator."""

@final
class Coordinator(Agent):
    """A concentrator or a schedule builder. Its chargers are numbered from 0."""

    @property
    def charger_count(self) -> int: ...
    @property
    def rating_kva(self) -> float:
        """It is infinite if the transformer has none."""
    @property
    def phase_rating_kva(self) -> float: ...
    @property
    def meter(self) -> Meter | None:
        """There is none before the first reading, or for a schedule builder."""
    def peer(self, charger: int) -> Peer: ...
    def charger_name(self, charger: int) -> str: ...
    def forecast_kw(self, time: dt.datetime | None = None, phase: int | None = None) -> tuple[float, dt.datetime]:
        """The forecast of base load less generation, and the time of its next change."""
    def signal_kw(self) -> tuple[float, dt.datetime]:
        """What secondary control asks for now, and the time of its next change."""
    def watch_meter(self, on: bool = True) -> None: ...
    def send_power_kw(self, charger: int, power_kw: float) -> None:
        """Sends a profile of one power from now on."""
    def send_profile(
        self, charger: int, periods: Sequence[tuple[dt.datetime, float]], expires: dt.datetime | None = None
    ) -> None:
        """Sends powers, each from its time on, for the car that the peer's status names. The host retries."""
    def send(self, charger: int, topic: str, data: bytes) -> None:
        """Sends bytes, once. They may be lost."""
    def broadcast(self, topic: str, data: bytes) -> None: ...
    def transformer(self, charger: int) -> int:
        """For a schedule builder: the number of the transformer that feeds the charger."""
    def impedance_ohm(self, charger: int) -> float:
        """For a schedule builder: the impedance between the charger and that transformer."""
    def solve(self, time: dt.datetime, charger_kw: Sequence[float]) -> tuple[list[float], float] | None:
        """For a schedule builder: the voltage at each charger and at the lowest bus, under the forecast load."""

# The rest serves the package itself.

version: str

class InputError(Exception): ...
class RunFailure(Exception): ...  # noqa: N818

@final
class Episodes:
    def __init__(self, options: dict[str, Any], /) -> None: ...
    def describe(self) -> dict[str, Any]: ...
    def play(
        self, seed: int, replication: int, step_us: int, horizon: int, chargers: int, pipes: tuple[int, int], /
    ) -> tuple[bytes, dict[str, float]] | None: ...

def run(options: dict[str, Any], /) -> str: ...
def compare(options: dict[str, Any], /) -> str: ...
def sweep(options: dict[str, Any], /) -> str: ...
def risk(options: dict[str, Any], /) -> str: ...
def capacity(options: dict[str, Any], /) -> str: ...
def stress(options: dict[str, Any], /) -> str: ...
def reproduce(options: dict[str, Any], /) -> str: ...
def check(options: dict[str, Any], /) -> str: ...
def trace(options: dict[str, Any], /) -> str: ...
def document(file: str, overrides: list[str], /) -> object: ...
def microseconds_in(text: str, /) -> int | None: ...
def provide(definition: Definition, source_file: str, /) -> None: ...
def withdraw() -> None: ...
