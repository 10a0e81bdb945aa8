# Every coordinated strategy with every sensible fallback, on one feeder, while links fail from 18:00 on.
# docs/tutorial.md makes the outage longer and wider. The figures for cars and load are illustrative.
format: 1
start: 2026-01-15 15:00
duration: 19h
grid:
  feeder: cigre-lv
  load_scale: 0.1
  transformer_kva: 330
base_load:
  # Two hours each, from midnight.
  daily_kw: [70, 60, 70, 130, 120, 110, 110, 120, 190, 230, 190, 120]
  power_factor: 0.97
tariff:
  price_per_kwh: 0.32
  periods:
    - {from: "22:00", to: "06:00", price_per_kwh: 0.15}
fleet:
  - name: home
    count: 20
    charger_kw: 11
    arrival: {normal: {mean: "18:00", sd: 1h, min: "15:00"}}
    departure: {normal: {mean: "07:00", sd: 1h, max: "09:30"}}
    battery: {capacity_kwh: 60, arrival_soc: {uniform: {min: 0.25, max: 0.65}}, target_soc: 0.8}
    sensors: {period: 5min}
limits:
  min_voltage_pu: 0.92
  overload_for: 10min
concentrator:
  meter_every: 5min
comms:
  link: {latency: 200ms}
  faults:
    - {target: chargers, share: 1, from: "18:00", to: "22:00"}
controllers:
  - plugin: equal-share
    fallbacks: &fallbacks
      - {plugin: uncontrolled}
      - {plugin: hold-last}
      - {name: 4.2kw, plugin: fixed-limit}
      - {plugin: random-delay}
      - {plugin: constant-rate}
      - {plugin: latest-start}
      - {plugin: margin-sampling}
      - {plugin: sigmoid, params: {min_voltage_pu: 0.92}}
      - {plugin: volt-watt}
      - {plugin: v2g-droop}
  - {plugin: first-come, fallbacks: *fallbacks}
  - {plugin: earliest-deadline, fallbacks: *fallbacks}
  - {plugin: least-laxity, fallbacks: *fallbacks}
  - {plugin: least-cost, fallbacks: *fallbacks}
  - {plugin: valley-fill, fallbacks: *fallbacks}
  - {plugin: sph, params: {gather: 15min, particle_duration: 15min}, fallbacks: *fallbacks}
