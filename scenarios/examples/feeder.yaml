# Forty cars with single-phase chargers on the CIGRE low-voltage feeder, solved phase by phase.
# The figures for cars and load are illustrative.
format: 1
start: 2026-01-15 12:00
duration: 24h
grid:
  feeder: cigre-lv
  three_phase: true
  load_scale: 0.5
base_load:
  daily_kw: [0, 0, 10, 40, 30, 30, 40, 90, 100, 60]
  power_factor: 0.95
fleet:
  - count: 40
    charger_kw: 7.4
    arrival: {normal: {mean: "18:30", sd: 1h}}
    departure: {normal: {mean: "07:30", sd: 1h}}
    energy_kwh: {gamma: {mean: 16, sd: 8, max: 45}}
limits:
  min_voltage_pu: 0.9
  max_voltage_pu: 1.1
controllers:
  - plugin: uncontrolled
  - plugin: off-peak-timer
  - plugin: constant-rate
  - plugin: least-laxity
    params: {limit_kva: 360}
